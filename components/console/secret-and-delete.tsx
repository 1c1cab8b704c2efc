"use client";

import { type ReactNode, useState } from "react";
import type { AppWire } from "@/lib/api/management/wire/app";
import { isApiId, managementPath } from "@/lib/apps/client-ids";
import { ConfirmDialog } from "../ui/confirm-dialog";
import { TextField } from "../ui/field";
import { Panel } from "../ui/panel";
import { Time } from "../ui/time";
import { api } from "./api";
import { BACK_TO_APIS, BACK_TO_APPS } from "./app-words";
import { NewSecret } from "./new-secret";
import { RotateSecret } from "./rotate-secret";
import { leaveFor } from "@/components/ui/use-leave-warning";

const ROW = "flex flex-wrap items-center justify-between gap-3";

export function SecretPanel({
  app,
  children,
}: {
  app: Pick<AppWire, "id" | "secret_rotated_at" | "previous_secret_expires_at" | "created_at">;
  children?: ReactNode;
}): ReactNode {
  const [secret, setSecret] = useState<string>();
  const overlapEnd = app.previous_secret_expires_at;
  return (
    <Panel title="Secret" about="Rotate it if it is lost or has leaked.">
      {children}
      <div className={ROW}>
        <p className="text-muted">
          In use since <Time at={app.secret_rotated_at ?? app.created_at} />.
          {overlapEnd && (
            <>
              {" "}
              The one before it works until <Time at={overlapEnd} />.
            </>
          )}
        </p>
        <RotateSecret appId={app.id} onRotated={setSecret} />
      </div>
      {secret && <NewSecret secret={secret} />}
    </Panel>
  );
}

/** `losses` says what goes with it. */
export function DeletePanel({ app, losses }: { app: Pick<AppWire, "id" | "name">; losses: string }): ReactNode {
  const [kind, list] = isApiId(app.id) ? ["API", BACK_TO_APIS] : ["app", BACK_TO_APPS];
  const [typed, setTyped] = useState("");
  return (
    <Panel title="Delete" about="This cannot be undone.">
      <div className={ROW}>
        <p className="flex-1 basis-60 text-muted">{losses}</p>
        <ConfirmDialog
          trigger={`Delete ${kind}`}
          onOpen={() => setTyped("")}
          title={`Delete ${app.name}?`}
          body={losses}
          confirm="Delete for good"
          ready={typed.trim().normalize().toLowerCase() === app.name.toLowerCase()}
          onConfirm={async () => {
            await api("DELETE", managementPath(app.id));
            leaveFor(list.href);
          }}
        >
          <TextField
            name="confirm_name"
            label={`Type the ${kind}’s name`}
            autoComplete="off"
            value={typed}
            onChange={({ target }) => setTyped(target.value)}
          />
        </ConfirmDialog>
      </div>
    </Panel>
  );
}
