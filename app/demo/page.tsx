import { LogIn } from "lucide-react";
import { notFound } from "next/navigation";
import { getServerSession } from "next-auth";
import type { ReactNode } from "react";
import { Avatar } from "@/components/ui/avatar";
import { EmptyState } from "@/components/ui/empty-state";
import { Facts } from "@/components/ui/facts";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { Steps } from "@/components/ui/steps";
import { config } from "@/lib/platform/config/config";
import { urlOn } from "@/lib/platform/http/hosts";
import { DEMO_AUTH_PATH, demoAuthOptions, demoSession } from "@/lib/web/demo-auth";
import { page } from "@/lib/web/page";
import { DemoAuth, SignInButton, SignOutButton } from "./buttons";

const FLOW: [string, string][] = [
  ["Redirect", "next-auth reads discovery and sends you to logi."],
  ["Sign in and allow", "logi sends you back with a one-time code."],
  ["Exchange", "next-auth trades it for tokens and checks them."],
];

function Claims({ title, about, claims }: { title: string; about: string; claims: object }): ReactNode {
  const facts = Object.entries(claims).map(([name, value]): [string, ReactNode] => [name, JSON.stringify(value)]);
  return (
    <Panel title={title} about={about}>
      <div className="font-mono text-[13px]">
        <Facts facts={facts} />
      </div>
    </Panel>
  );
}

export default page(async ({ query }) => {
  if (!config().demo) notFound();
  const session = demoSession.safeParse(await getServerSession(demoAuthOptions())).data;
  const logoutUrl = urlOn("api", "/oauth/logout", {
    id_token_hint: session?.idToken,
    post_logout_redirect_uri: urlOn("start", "/demo"),
  });
  return (
    <DemoAuth basePath={DEMO_AUTH_PATH}>
      <main className="mx-auto grid max-w-4xl grid-cols-1 gap-5 px-4 py-10 sm:py-14">
        <title>Demo app</title>
        <header className="mb-2 flex flex-wrap items-center gap-3.5">
          <Avatar of="app" name="Demo app" size="lg" />
          <div className="flex-1 basis-56">
            <h1 className="text-[22px]/tight font-semibold tracking-tight">Demo app</h1>
            <p className="mt-1 text-muted">
              {session ? "You are signed in. This is all that the app learned." : "An ordinary next-auth app."}
            </p>
          </div>
          {session && (
            <div className="flex gap-2">
              <SignOutButton then="/demo">Leave demo</SignOutButton>
              <SignOutButton then={logoutUrl}>Sign out of logi</SignOutButton>
            </div>
          )}
        </header>
        {query.all("error").length > 0 && !session && (
          <Notice tone="warn">The sign-in was cancelled or did not finish. You can try again.</Notice>
        )}
        {session ? (
          <>
            <Claims title="ID token" about="Signed by logi and verified by next-auth." claims={session.idClaims} />
            <Claims title="Userinfo" about="Fetched with the access token." claims={session.userinfo} />
          </>
        ) : (
          <EmptyState
            icon={LogIn}
            title="See a sign-in from the app’s side"
            body="This app knows logi only by its issuer URL, a client ID and a secret, as yours will."
            action={<SignInButton />}
            footer={<Steps steps={FLOW} />}
          />
        )}
      </main>
    </DemoAuth>
  );
});
