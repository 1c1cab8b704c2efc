import { NotebookPen } from "lucide-react";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { Avatar } from "@/components/ui/avatar";
import { buttonClass } from "@/components/ui/button";
import { EmptyState } from "@/components/ui/empty-state";
import { Facts } from "@/components/ui/facts";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { Steps } from "@/components/ui/steps";
import { config } from "@/lib/platform/config/config";
import { urlOn } from "@/lib/platform/http/hosts";
import { DEMO_AUTH_PATH, findDemoSession } from "@/lib/web/demo/auth";
import { page } from "@/lib/web/page";
import { DemoAuth, SignInButton, SignOutButton } from "./buttons";
import { Notebook } from "./notebook";

const TOUR: [string, string][] = [
  ["Write as a guest", "No email, no password."],
  ["Sign up and keep it", "You stay the same person to this app."],
  ["Merge two accounts", "The notes of both come together."],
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
  const session = await findDemoSession();
  const logoutUrl = urlOn("api", "/oauth/logout", {
    id_token_hint: session?.idToken,
    post_logout_redirect_uri: urlOn("start", "/demo"),
  });
  const who = session?.userinfo.anonymous ? "You are a guest." : "You are signed in.";
  return (
    <DemoAuth basePath={DEMO_AUTH_PATH}>
      <main className="mx-auto grid max-w-4xl grid-cols-1 gap-5 px-4 py-10 sm:py-14">
        <title>Demo app</title>
        <header className="mb-2 flex flex-wrap items-center gap-3.5">
          <Avatar of="app" name="Demo app" size="lg" />
          <div className="flex-1 basis-56">
            <h1 className="text-[22px]/tight font-semibold tracking-tight">Demo app</h1>
            <p className="mt-1 text-muted">{session ? who : "A notebook, built on next-auth and logi/rp."}</p>
          </div>
          {session && (
            <div className="flex gap-2">
              <SignOutButton then="/demo">Leave demo</SignOutButton>
              <SignOutButton then={logoutUrl}>Sign out of logi</SignOutButton>
            </div>
          )}
        </header>
        {query.all("error").length > 0 && (
          <Notice tone="warn">The sign-in was cancelled or did not finish. You can try again.</Notice>
        )}
        {session ? (
          <>
            <Notebook sub={session.sub} isGuest={session.userinfo.anonymous === true} />
            <Claims title="ID token" about="From the token endpoint, signed by logi." claims={session.idClaims} />
            <Claims title="Userinfo" about="As it was at sign-in." claims={session.userinfo} />
          </>
        ) : (
          <EmptyState
            icon={NotebookPen}
            title="An app that never loses track of you"
            body="It knows logi only by its URL and its credentials, as yours will. On the next page, choose Continue as guest."
            action={
              <div className="flex flex-wrap justify-center gap-2">
                <SignInButton>Sign in with logi</SignInButton>
                <a href="/demo/widget" className={buttonClass({ variant: "secondary" })}>
                  Try the QR widget
                </a>
              </div>
            }
            footer={<Steps steps={TOUR} />}
          />
        )}
      </main>
    </DemoAuth>
  );
});
