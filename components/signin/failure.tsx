import { CircleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { Locale } from "@/lib/platform/i18n/locale";
import { translator } from "@/lib/platform/i18n/translate";
import { buttonClass } from "../ui/button";
import { Card } from "./card";
import { Emblem } from "./emblem";

interface Props {
  kind: "not_found" | "server";
  locale: Locale;
  requestId?: string;
}

export function Failure({ kind, locale, requestId }: Props): ReactNode {
  const t = translator(locale);
  const footer = requestId && (
    <>
      {t("failure.requestId")} <code className="block font-mono text-xs select-all">{requestId}</code>
    </>
  );
  return (
    <Card
      emblem={<Emblem icon={CircleAlert} tone={kind === "server" ? "bad" : "neutral"} />}
      title={t(`failure.explanations.${kind}.title`)}
      subtitle={t(`failure.explanations.${kind}.body`)}
      footer={footer}
    >
      <a href="/" className={buttonClass({ variant: "secondary", wide: true })}>
        {t("failure.home")}
      </a>
    </Card>
  );
}
