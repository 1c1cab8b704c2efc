import { Check, MailCheck, Unlink } from "lucide-react";
import { Emblem } from "@/components/signin/emblem";
import { PasswordInput } from "@/components/signin/fields";
import { HostedCard } from "@/components/signin/hosted-card";
import { Button } from "@/components/ui/button";
import { PostForm } from "@/components/ui/post-form";
import { findLink } from "@/lib/lifecycle/unverified-accounts";
import { hostedPage } from "@/lib/web/hosted-page";

export default hostedPage(async (hosted) => {
  const { t, query, journey } = hosted;
  if (query.all("use")[0] === "done")
    return (
      <HostedCard
        hosted={hosted}
        emblem={<Emblem icon={Check} tone="good" />}
        title={t("confirm.doneTitle")}
        subtitle={t("confirm.doneBody")}
      />
    );
  const token = query.get("token") ?? "";
  const link = await findLink(token);
  if (!link) {
    const quiet = { ...hosted, problem: () => undefined };
    return (
      <HostedCard
        hosted={quiet}
        emblem={<Emblem icon={Unlink} tone="warn" />}
        title={t("deadLink.title")}
        subtitle={t("confirm.dead")}
      />
    );
  }
  const email = link.address;
  return (
    <HostedCard
      hosted={hosted}
      emblem={<Emblem icon={MailCheck} tone="accent" />}
      title={t("verify.title")}
      subtitle={t("confirm.body", { email })}
    >
      <PostForm action="/email/confirm/submit" hidden={{ token, email, lang: journey.query.lang }}>
        {link.passwordHash && <PasswordInput hosted={hosted} autoFocus />}
        <Button wide>{t("verify.submit")}</Button>
      </PostForm>
    </HostedCard>
  );
});
