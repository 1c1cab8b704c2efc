import { Check } from "lucide-react";
import { Emblem } from "@/components/signin/emblem";
import { HostedCard } from "@/components/signin/hosted-card";
import { hostedPage } from "@/lib/web/hosted-page";

export default hostedPage((hosted) => (
  <HostedCard
    hosted={hosted}
    emblem={<Emblem icon={Check} tone="neutral" />}
    title={hosted.t("account.data.deletedTitle")}
    subtitle={hosted.t("account.data.deletedBody")}
  />
));
