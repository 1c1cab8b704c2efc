import { type ComponentProps, type ReactNode, use, useEffect, useState } from "react";
import type { AppWire } from "@/lib/api/management/wire/app";
import type { AppSettings } from "@/lib/apps/app-settings";
import { entityClaimOf } from "@/lib/apps/approval-scope";
import { isApiId, managementPath } from "@/lib/apps/client-ids";
import { placesOf, redirectUriFault, remoteOrigins } from "@/lib/apps/redirect-uris";
import { CallError } from "../signin/call";
import { Button } from "@/components/ui/button";
import { Refusal } from "@/components/ui/refusal";
import { SaveBar } from "../ui/save-bar";
import { api } from "./api";
import { ViewerIsAdmin } from "./console-provider";
import { entriesOf, isLines, PAIR_LISTS, rebaseLists } from "./list-edits";
import { samlEdits } from "./saml/saml-edits";
import { useChange } from "./use-change";
import { useLeaveWarning } from "../ui/use-leave-warning";

const SAVED_MS = 2500;

type FieldOf<Settings, Type> = {
  [Name in keyof Settings]: Settings[Name] extends Type ? Name : never;
}[keyof Settings] &
  string;

export interface Binding {
  name: string;
  value: string;
  error?: string;
  onChange: (event: { target: { value: string } }) => void;
}

export interface Draft<Settings = AppSettings> {
  values: Settings;
  errors: Partial<Record<string, string>>;
  set: (changes: Partial<Settings>) => void;
  text: (name: FieldOf<Settings, string | null>) => Binding;
  number: (name: FieldOf<Settings, number | null>) => Binding & { type: "number" };
  /** For a list that is typed one entry a line. */
  lines: (name: FieldOf<Settings, string[]>) => Binding;
  form: ComponentProps<"form">;
  /** Goes last in the form. */
  saveBar: ReactNode;
}

function originsOf(settings: AppSettings): string[] {
  const places = entriesOf(placesOf(settings)).filter((uri) => !redirectUriFault(uri));
  return [...remoteOrigins(places), ...entityClaimOf(settings)];
}

function asTyped(value: unknown): string {
  if (isLines(value)) return value.join("\n");
  return typeof value === "string" || typeof value === "number" ? String(value) : "";
}

function asSent(name: string, value: unknown): unknown {
  if (isLines(value)) return entriesOf(value);
  return value === "" && name !== "name" ? null : value;
}

/** These are sent whole, so saving over someone else's change would undo it unseen. */
const ROW_LISTS = ["scopes", "federated_credentials"];

function requireSameRows(changes: object, begun: object, stored: Record<string, unknown>): void {
  const read = new Map<string, unknown>(Object.entries(begun));
  const isSame = (name: string): boolean => JSON.stringify(stored[name]) === JSON.stringify(read.get(name));
  if (ROW_LISTS.filter((name) => name in changes).every(isSame)) return;
  throw new CallError("This list has been changed since you opened it. Reload the page, then make your change again.", {
    code: "conflict",
  });
}

/** The settings as they were when the edits began, and as the form last heard of them. */
interface Basis {
  begun: object;
  current: object;
}

type WarnOf<Settings, Wire> = (values: Settings, saved: Wire) => string | undefined;

/** Only the fields that were changed are sent, so other people's changes survive. */
export function useFormDraft<Settings extends object, Wire extends Settings>(
  loaded: Wire,
  send: (changes: object, basis: Basis) => Promise<Wire>,
  warnOf?: WarnOf<Settings, Wire>,
  /** For a form that makes something: the words of the button that takes the place of the save bar. */
  createLabel?: string,
): Draft<Settings> {
  const [edits, setEdits] = useState<Partial<Settings>>({});
  const [begun, setBegun] = useState<object>(loaded);
  const [drawn, setDrawn] = useState(loaded);
  const [current, setCurrent] = useState(loaded);
  const save = useChange((changes: object) => send(changes, { begun, current }));
  const { data: saved, error, reset } = save;
  const values = { ...current, ...edits };
  const before = new Map<string, unknown>(Object.entries(current));
  const changes = Object.entries(edits)
    .map(([name, value]) => [name, asSent(name, value)] as const)
    .filter(([name, value]) => JSON.stringify(value) !== JSON.stringify(before.get(name)));
  const isDirty = changes.length > 0;

  // Something else on the page has changed the settings, such as Allow in the table of drift.
  if (drawn !== loaded) {
    setDrawn(loaded);
    setCurrent(loaded);
    setEdits(rebaseLists(edits, current, loaded));
  }
  if (!isDirty && begun !== current) setBegun(current);

  useLeaveWarning(isDirty);
  useEffect(() => {
    const timer = saved && setTimeout(reset, SAVED_MS);
    return () => clearTimeout(timer);
  }, [saved, reset]);
  useEffect(() => document.querySelector<HTMLElement>("[aria-invalid]")?.focus(), [error]);

  const errors = error?.fields ?? {};
  const failure = Object.keys(errors).length === 0 ? error?.message : undefined;
  const shown = new Map<string, unknown>(Object.entries(values));
  const bind = (name: string, read: (text: string) => unknown): Binding => ({
    name,
    value: asTyped(shown.get(name)),
    error: errors[name],
    onChange: ({ target }) => setEdits((earlier) => ({ ...earlier, [name]: read(target.value) })),
  });
  const discard = (): void => {
    setEdits({});
    reset();
  };
  /** What has been typed since the save began stays. */
  const forgetSaved = (reply: Wire): void => {
    setBegun(reply);
    setCurrent(reply);
    setEdits((latest) => {
      const rest = { ...latest };
      for (const name in edits) if (rest[name] === edits[name]) delete rest[name];
      return rest;
    });
  };

  return {
    values,
    errors,
    set: (more) => setEdits((earlier) => ({ ...earlier, ...more })),
    text: (name) => bind(name, (text) => text),
    number: (name) => ({ ...bind(name, (text) => (text === "" ? null : Number(text))), type: "number" }),
    lines: (name) => bind(name, (text) => text.split("\n")),
    form: {
      noValidate: true,
      className: "grid grid-cols-1 content-start gap-5",
      onSubmit(event) {
        event.preventDefault();
        if (isDirty || createLabel) save.mutate(Object.fromEntries(changes), { onSuccess: forgetSaved });
      },
    },
    saveBar: (
      <>
        {failure && createLabel && <Refusal>{failure}</Refusal>}
        {createLabel ? (
          <div className="flex justify-end">
            <Button disabled={save.isPending || saved !== undefined}>{createLabel}</Button>
          </div>
        ) : (
          <SaveBar
            state={save.isPending ? "saving" : isDirty ? "dirty" : saved ? "saved" : "clean"}
            warning={warnOf?.(values, current)}
            failure={failure}
            onDiscard={discard}
          />
        )}
      </>
    ),
  };
}

function samlIn(settings: Partial<AppSettings>): AppSettings["saml"] {
  return settings.saml ?? null;
}

/** The changes as they are to be made to the settings that are stored by now. */
function rebasedChanges(changes: object, { begun, current }: Basis, stored: object): object {
  const typed = samlIn(changes);
  const before = samlIn(begun);
  const latest = samlIn(stored);
  const saml = typed && before && latest && { saml: samlEdits(typed, before, latest) };
  return { ...rebaseLists(changes, current, stored), ...saml };
}

/** Edits to an app's or an API's settings. */
export function useSettingsDraft<Settings extends object, Wire extends Settings & { id: string }>(
  loaded: Wire,
  warnOf?: WarnOf<Settings, Wire>,
): Draft<Settings> {
  const wrapper = isApiId(loaded.id) ? "resource" : "application";
  const path = managementPath(loaded.id);
  const send = async (changes: object, basis: Basis): Promise<Wire> => {
    const hasLists =
      ["saml", ...PAIR_LISTS].some((name) => name in changes) || Object.values(changes).some(Array.isArray);
    if (!hasLists) return api<Wire>("PATCH", path, { [wrapper]: changes });
    const stored = await api<Record<string, unknown>>("GET", path);
    requireSameRows(changes, basis.begun, stored);
    return api<Wire>("PATCH", path, { [wrapper]: rebasedChanges(changes, basis, stored) });
  };
  return useFormDraft(loaded, send, warnOf);
}

export function useNewOriginWarning(): WarnOf<AppSettings, AppWire> {
  const isAdmin = use(ViewerIsAdmin);
  return (values, app) => {
    const newOrigin = originsOf(values).find((origin) => !originsOf(app).includes(origin));
    if (isAdmin || app.status !== "approved" || !newOrigin) return undefined;
    return `An admin must approve ${newOrigin}. Once you save, nobody can sign in until they do.`;
  };
}

export function useDraft(loaded: AppWire): Draft {
  return useSettingsDraft<AppSettings, AppWire>(loaded, useNewOriginWarning());
}
