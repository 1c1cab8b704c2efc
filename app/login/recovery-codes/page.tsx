import { LifeBuoy } from "lucide-react";
import { Emblem } from "@/components/signin/emblem";
import { HostedCard } from "@/components/signin/hosted-card";
import { buttonClass } from "@/components/ui/button";
import { SHARED_DIRECTORY } from "@/lib/accounts/directories";
import { findSession } from "@/lib/accounts/sessions";
import { recoveryCodesLeft } from "@/lib/factors/recovery-codes";
import { db } from "@/lib/platform/db/client";
import { urlOn } from "@/lib/platform/http/hosts";
import { destinationOf } from "@/lib/signin/journey";
import { SECURITY_PATH } from "@/lib/signin/return-path";
import { hostedPage, startOver } from "@/lib/web/hosted-page";

export default hostedPage(async (hosted) => {
  const { t, journey, visit } = hosted;
  const session = await findSession(visit, journey.directoryId);
  if (!session) startOver(journey);
  return (
    <HostedCard
      hosted={hosted}
      emblem={<Emblem icon={LifeBuoy} tone="warn" />}
      title={t("fewCodes.title")}
      subtitle={t("fewCodes.body", { left: await recoveryCodesLeft(db(), session.user.id) })}
    >
      <div className="grid gap-2.5">
        <a href={destinationOf(journey, journey.directoryId)} className={buttonClass({ wide: true })}>
          {t("common.continue")}
        </a>
        {journey.directoryId === SHARED_DIRECTORY && (
          <a
            href={urlOn("start", SECURITY_PATH)}
            target="_blank"
            className={buttonClass({ wide: true, variant: "secondary" })}
          >
            {t("fewCodes.renew")}
          </a>
        )}
      </div>
    </HostedCard>
  );
});
