import { Triangle } from "lucide-react";
import { type Framework, type GuideStep, portOf, quote } from "./framework";

export const nextjs: Framework = {
  id: "nextjs",
  title: "Next.js",
  body: "The App Router, with next-auth",
  icon: Triangle,
  clientType: "confidential",
  redirectUri: "http://localhost:4000/api/auth/callback/logi",
  uriShape: /^https?:\/\/[^/]+\/api\/auth\/callback\/logi$/,
  uriHint: "Your app’s address, then /api/auth/callback/logi.",
  steps: ({ issuer, clientId, clientSecret, redirectUri, scope, sessionSecret }): GuideStep[] => [
    { title: "Install next-auth", body: "In a Next.js project.", code: { Terminal: "npm install next-auth@4" } },
    {
      title: "Add the settings",
      code: {
        ".env.local": `NEXTAUTH_URL=${new URL(redirectUri).origin}
NEXTAUTH_SECRET=${sessionSecret}
LOGI_ISSUER=${issuer}
LOGI_CLIENT_ID=${clientId}
LOGI_CLIENT_SECRET=${clientSecret}`,
      },
    },
    {
      title: "Add logi as a provider",
      code: {
        "app/auth.js": `export const authOptions = {
  providers: [
    {
      id: "logi",
      name: "logi",
      type: "oauth",
      wellKnown: \`\${process.env.LOGI_ISSUER}/.well-known/openid-configuration\`,
      clientId: process.env.LOGI_CLIENT_ID,
      clientSecret: process.env.LOGI_CLIENT_SECRET,
      authorization: { params: { scope: ${quote(scope)} } },
      idToken: true,
      checks: ["pkce", "state", "nonce"],
      profile: ({ sub, name, email }) => ({ id: sub, name, email }),
    },
  ],
  callbacks: {
    session: ({ session, token }) => ({ ...session, user: { ...session.user, id: token.sub } }),
  },
};`,
        "app/api/auth/[...nextauth]/route.js": `import NextAuth from "next-auth";
import { authOptions } from "../../../auth";

const handler = NextAuth(authOptions);
export { handler as GET, handler as POST };`,
      },
    },
    {
      title: "Show who is signed in",
      body: "In place of the page that is there, be it page.js or page.tsx.",
      code: {
        "app/page.js": `import { getServerSession } from "next-auth";
import { authOptions } from "./auth";

export default async function Page() {
  const session = await getServerSession(authOptions);
  if (!session) return <a href="/api/auth/signin">Sign in</a>;
  return <p>Signed in as {session.user.email ?? session.user.id}</p>;
}`,
      },
    },
    {
      title: "Run it",
      body: `Then open ${new URL(redirectUri).origin}.`,
      code: { Terminal: `npx next dev --port ${portOf(redirectUri)}` },
    },
  ],
};
