import { Mail } from "lucide-react";
import type { ReactNode } from "react";
import { config } from "@/lib/platform/config/config";
import type { Hosted } from "@/lib/web/hosted-page";
import { Notice } from "../ui/notice";
import { Emblem } from "./emblem";
import { BackToSignIn, HostedCard } from "./hosted-card";

const FORMS = { signUp: "/signup", reset: "/password/forgot" };

export function MailSent({ hosted, kind }: { hosted: Hosted; kind: keyof typeof FORMS }): ReactNode {
  const { t, typed, link } = hosted;
  return (
    <HostedCard
      hosted={hosted}
      emblem={<Emblem icon={Mail} tone="accent" />}
      title={t("sent.title")}
      subtitle={t(`sent.${kind}`, { email: typed.email ?? t("sent.yourAddress") })}
      footer={<BackToSignIn hosted={hosted} />}
    >
      {config().localMode && !config().smtpUrl && <Notice tone="accent">{t("common.localMail")}</Notice>}
      <p className="text-center text-[13px] text-muted">
        {t("sent.nothing")}{" "}
        <a href={link(FORMS[kind])} className="link underline">
          {t("sent.again")}
        </a>
      </p>
    </HostedCard>
  );
}
