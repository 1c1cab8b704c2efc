"use client";

import { type ReactNode, useState } from "react";
import { DoneButton, Modal, ModalButtons, Opener } from "@/components/account/dialog";
import { useAccount } from "@/components/account/use-account";
import { TaskForm, type Values } from "@/components/signin/task-form";
import { FieldNote, SelectField, TextField } from "@/components/ui/field";
import type { KeyScope } from "@/lib/accounts/key-scopes";
import { DAY, secondsFromNow } from "@/lib/platform/clock";
import { SecretField } from "@/components/ui/secret-field";

const LIFETIMES = [7, 30, 90, 365];

function Steps({ scopes, close }: { scopes: KeyScope[]; close: () => void }): ReactNode {
  const { t, call } = useAccount();
  const [key, setKey] = useState<string>();
  async function create({ name, days }: Values, form: FormData): Promise<void> {
    const expires_at = Number(days) ? secondsFromNow(Number(days) * DAY) : null;
    setKey(
      (await call<{ key: string }>("POST", "/me/api_keys", { name, scopes: form.getAll("scopes"), expires_at })).key,
    );
  }
  if (key) {
    return (
      <Modal title={t("account.keys.create")} body={t("account.keys.shownOnce")} onClose={close}>
        <SecretField
          label={t("account.keys.newKey")}
          value={key}
          words={{ copy: t("common.copy"), copied: t("common.copied") }}
        />
        <DoneButton />
      </Modal>
    );
  }
  const lifetimes = {
    ...Object.fromEntries(LIFETIMES.map((days) => [days, t("account.keys.inDays", { days })])),
    never: t("account.keys.never"),
  };
  return (
    <Modal title={t("account.keys.create")} body={t("account.keys.createAbout")} onClose={close}>
      <TaskForm
        fields={["name", "scopes"]}
        run={create}
        buttons={({ busy }) => <ModalButtons submit={t("account.keys.create")} busy={busy} />}
      >
        {({ errorOf }) => (
          <>
            <TextField name="name" label={t("common.nameOfThing")} error={errorOf("name")} autoComplete="off" />
            <fieldset className="grid gap-2">
              <legend className="mb-2 font-medium">{t("account.keys.scopes")}</legend>
              {scopes.map((scope) => (
                <label key={scope} className="flex cursor-pointer gap-2.5">
                  <input
                    type="checkbox"
                    name="scopes"
                    value={scope}
                    defaultChecked={scope === "profile:read"}
                    className="mt-0.5 size-4 shrink-0"
                  />
                  <span>
                    {t(`account.keys.scopeWords.${scope}`)}{" "}
                    <code className="font-mono text-xs text-muted">{scope}</code>
                  </span>
                </label>
              ))}
              <FieldNote name="scopes" error={errorOf("scopes")} />
            </fieldset>
            <SelectField name="days" label={t("account.keys.expiry")} options={lifetimes} defaultValue="never" />
          </>
        )}
      </TaskForm>
    </Modal>
  );
}

export function CreateKey({ scopes }: { scopes: KeyScope[] }): ReactNode {
  return (
    <Opener label={useAccount().t("account.keys.create")}>{(close) => <Steps scopes={scopes} close={close} />}</Opener>
  );
}
