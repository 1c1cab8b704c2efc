"use client";

import { Check } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { useAccount } from "@/components/account/use-account";
import { TaskForm, type Values } from "@/components/signin/task-form";
import { Button } from "@/components/ui/button";
import { TextField, type TextFieldProps } from "@/components/ui/field";
import type { MeWire } from "@/lib/api/management/wire/me";
import { useLeaveWarning } from "@/components/ui/use-leave-warning";

type Field = TextFieldProps & { stored?: string | null };

interface Props {
  fields: Field[];
  /** Gets the fields that were edited and no others, since another tab may have newer values for those. */
  toBody: (edited: Values) => object | Promise<object>;
}

/** Shows a value as it was stored, once it has been tidied, unless the person has typed on since. */
function StoredField({ stored, isEdited, ...field }: Field & { isEdited: boolean }): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const shown = useRef(stored);
  useEffect(() => {
    if (input.current && !isEdited && stored !== shown.current) input.current.value = stored ?? "";
    shown.current = stored;
  }, [stored, isEdited]);
  return <TextField {...field} ref={input} defaultValue={stored ?? ""} />;
}

function SettingsForm({ fields, toBody }: Props): ReactNode {
  const { t, call, refresh } = useAccount();
  const [isSaved, setSaved] = useState(false);
  const [edits, setEdits] = useState<Values>({});
  const isDirty = fields.some(({ name, stored }) => name in edits && edits[name] !== (stored ?? ""));
  useLeaveWarning(isDirty, t("organization.settings.unsaved"));
  async function save(): Promise<void> {
    await call("PATCH", "/me", await toBody(edits));
    setEdits((latest) => Object.fromEntries(Object.entries(latest).filter(([name, value]) => value !== edits[name])));
    setSaved(true);
    refresh();
  }
  const buttons = ({ busy }: { busy: boolean }): ReactNode => (
    <div className="flex items-center gap-3">
      <Button small disabled={busy}>
        {t("account.save")}
      </Button>
      <span role="status" className="flex items-center gap-1.5 text-[13px] text-good">
        {isSaved && <Check className="size-4" />}
        {isSaved && t("account.saved")}
      </span>
    </div>
  );
  return (
    <TaskForm fields={fields.map(({ name }) => name)} run={save} buttons={buttons} onInput={() => setSaved(false)}>
      {({ errorOf }) => (
        <div className={`grid gap-4.5 sm:grid-cols-2 ${fields.length % 2 ? "sm:*:first:col-span-2" : ""}`}>
          {fields.map((field) => (
            <StoredField
              key={field.name}
              {...field}
              isEdited={field.name in edits}
              onChange={({ target }) => setEdits((earlier) => ({ ...earlier, [field.name]: target.value }))}
              error={errorOf(field.name)}
            />
          ))}
        </div>
      )}
    </TaskForm>
  );
}

export function ProfileForm({ me }: { me: MeWire }): ReactNode {
  const { t } = useAccount();
  const fields: Field[] = [
    { name: "name", label: t("common.name"), stored: me.name, autoComplete: "name" },
    {
      name: "username",
      label: t("account.profile.username"),
      hint: t("account.profile.usernameHint"),
      stored: me.username,
      autoCapitalize: "none",
      spellCheck: false,
    },
    { name: "nickname", label: t("account.profile.nickname"), stored: me.nickname, autoComplete: "nickname" },
    {
      name: "phone_number",
      label: t("account.profile.phone"),
      hint: t("account.profile.phoneHint"),
      stored: me.phone_number,
      type: "tel",
      autoComplete: "tel",
    },
    {
      name: "picture",
      label: t("account.profile.picture"),
      stored: me.picture,
      type: "url",
      autoComplete: "photo",
      placeholder: "https://",
    },
  ];
  return <SettingsForm fields={fields} toBody={(values) => values} />;
}

const DETAILS = [
  { name: "given_name", autoComplete: "given-name" },
  { name: "family_name", autoComplete: "family-name" },
  { name: "middle_name", autoComplete: "additional-name" },
  { name: "gender", autoComplete: "sex" },
  { name: "birthdate", autoComplete: "bday", placeholder: "YYYY-MM-DD" },
  { name: "zoneinfo", placeholder: "Europe/Paris" },
  { name: "website", type: "url", autoComplete: "url", placeholder: "https://" },
  { name: "profile", type: "url", placeholder: "https://" },
] as const;

export function DetailsForm({ me }: { me: MeWire }): ReactNode {
  const { t } = useAccount();
  const fields = DETAILS.map((field) => ({
    ...field,
    label: t(`account.profile.${field.name}`),
    stored: me[field.name],
  }));
  return <SettingsForm fields={fields} toBody={(values) => values} />;
}

const ADDRESS = [
  ["street_address", "street-address"],
  ["locality", "address-level2"],
  ["region", "address-level1"],
  ["postal_code", "postal-code"],
  ["country", "country-name"],
] as const;

export function AddressForm({ me }: { me: MeWire }): ReactNode {
  const { t, call } = useAccount();
  const fields = ADDRESS.map(([name, autoComplete]) => ({
    name,
    autoComplete,
    label: t(`account.profile.${name}`),
    stored: me.address?.[name]?.replaceAll("\n", ", "),
  }));
  // An address is saved whole, so the edits go on top of what is stored now.
  async function toBody(edited: Values): Promise<object> {
    if (Object.keys(edited).length === 0) return {};
    const { address } = await call<MeWire>("GET", "/me");
    return { address: { ...address, formatted: undefined, ...edited } };
  }
  return <SettingsForm fields={fields} toBody={toBody} />;
}
