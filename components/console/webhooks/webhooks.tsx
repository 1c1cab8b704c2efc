"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useEffect } from "react";
import type { DeliveryWire, WebhookStatusWire } from "@/lib/api/management/wire/delivery";
import { managementPath } from "@/lib/apps/client-ids";
import { Badge } from "../../ui/badge";
import { Button } from "../../ui/button";
import { CopyField } from "../../ui/copy-field";
import { Notice } from "../../ui/notice";
import { Panel } from "../../ui/panel";
import { Refusal } from "../../ui/refusal";
import { Time } from "../../ui/time";
import { ActionButton } from "../action-button";
import { api } from "../api";
import { DeliveryList } from "../delivery-list";
import { useChange } from "../use-change";
import { useLive } from "../use-live";
import { SigningKeys } from "./signing-keys";

function Lag({ polling: { polled_at, unread, oldest_unread_at } }: Pick<WebhookStatusWire, "polling">): ReactNode {
  if (!polled_at) return <p className="text-muted">It has never polled. {unread > 0 && `Its feed holds ${unread}.`}</p>;
  return (
    <p className="flex flex-wrap items-center gap-x-3 gap-y-1 text-muted">
      <Badge dot tone={unread > 0 ? "warn" : "good"}>
        {unread > 0 ? `${unread} ${unread === 1 ? "event" : "events"} behind` : "Up to date"}
      </Badge>
      <span>
        Last poll <Time at={polled_at} />
      </span>
      {oldest_unread_at && (
        <span>
          Oldest unread <Time at={oldest_unread_at} />
        </span>
      )}
    </p>
  );
}

interface Props {
  id: string;
  isPublic?: boolean;
  drawnWith: WebhookStatusWire;
  feedUrl: string;
}

/** Everything about an app's or an API's events but where they go. */
export function Webhooks({ id, isPublic, drawnWith, feedUrl }: Props): ReactNode {
  const path = managementPath(id);
  const { health, deliveries, polling, keys } = useLive(`${path}/webhook_status`, drawnWith);
  const test = useChange(() => api<DeliveryWire>("POST", `${path}/webhook_test`));
  const router = useRouter();
  // The badge beside the name is drawn by the server.
  useEffect(() => {
    if (health !== drawnWith.health) router.refresh();
  }, [health, drawnWith.health, router]);
  return (
    <>
      <SigningKeys path={path} keys={keys} />
      <Panel title="Polling" about="The same events, in order, for 90 days. It needs no webhook URL.">
        {isPublic ? (
          <p className="text-muted">The feed takes a client secret, which a public app lacks.</p>
        ) : (
          <>
            <Lag polling={polling} />
            <CopyField
              label="Feed"
              value={feedUrl}
              hint="With the client ID and secret as Basic credentials, and since=next_cursor."
            />
          </>
        )}
      </Panel>
      <h2 className="mt-3 text-[15px] font-semibold">Deliveries</h2>
      {test.error && <Refusal>{test.error.message}</Refusal>}
      {test.data?.state === "unsent" && (
        <Notice tone="warn">
          There was no webhook URL, so the test event went only to the feed. Save a URL above, then send another.
        </Notice>
      )}
      <DeliveryList path={`${path}/webhook_deliveries`}>
        {deliveries.dead > 0 && (
          <>
            <ActionButton variant="quiet" path={`${path}/webhook_deliveries/dismiss`}>
              Dismiss dead letters
            </ActionButton>{" "}
            <ActionButton variant="secondary" path={`${path}/webhook_deliveries/replay`}>
              {`Replay ${deliveries.dead} dead ${deliveries.dead === 1 ? "letter" : "letters"}`}
            </ActionButton>
          </>
        )}
        <Button type="button" disabled={test.isPending} onClick={() => test.mutate()}>
          Send test event
        </Button>
      </DeliveryList>
    </>
  );
}
