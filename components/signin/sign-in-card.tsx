import type { ReactNode } from "react";
import type { HostedView } from "@/lib/web/hosted-view";
import { Button } from "../ui/button";
import { PostForm } from "../ui/post-form";
import { EmailInput, PasswordInput } from "./fields";
import { HostedCard } from "./hosted-card";

interface Props {
  hosted: HostedView;
  signupOpen: boolean;
  /** In place of the usual greeting. */
  reason?: string;
  hidden?: Record<string, string | undefined>;
}

export function SignInCard({ hosted, signupOpen, reason, hidden }: Props): ReactNode {
  const { t, app, typed, loginHint, link, problem, isPreview } = hosted;
  const hasEmail = Boolean(typed.email ?? loginHint) && !problem("email");
  const forgot = (
    <a href={link("/password/forgot")} className="link">
      {t("signIn.forgot")}
    </a>
  );
  const footer = signupOpen && (
    <>
      {t("signIn.noAccount")}{" "}
      <a href={link("/signup")} className="link">
        {t("signIn.signUp")}
      </a>
    </>
  );
  const greeting = app ? t("common.continueTo", { app: app.name }) : t("signIn.subtitle");
  return (
    <HostedCard hosted={hosted} title={t("signIn.title")} subtitle={reason ?? greeting} footer={footer}>
      <PostForm action="/session" hidden={hidden}>
        <EmailInput hosted={hosted} autoFocus={!hasEmail && !isPreview} />
        <PasswordInput hosted={hosted} autoFocus={hasEmail} aside={forgot} />
        <Button wide>{t("signIn.submit")}</Button>
      </PostForm>
    </HostedCard>
  );
}
