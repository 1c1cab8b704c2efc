"use client";

import { type PublicKeyCredentialCreationOptionsJSON, startRegistration, WebAuthnError } from "@simplewebauthn/browser";
import { ChevronRight, KeyRound, type LucideIcon, Smartphone } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { type Call, caller, CallError, isAccountChange } from "@/components/signin/call";
import { callWords } from "@/components/signin/call-words";
import { TaskForm } from "@/components/signin/task-form";
import { TotpSetup } from "@/components/signin/totp-setup";
import { keepCodes } from "@/components/signin/unseen-codes";
import { Button } from "@/components/ui/button";
import { TextField } from "@/components/ui/field";
import { keepFocus } from "@/components/ui/keep-focus";
import { Notice } from "@/components/ui/notice";
import { ReloadButton } from "@/components/ui/reload-button";
import { useHydrated } from "@/components/ui/use-hydrated";
import { useTranslator } from "@/components/ui/use-translator";
import type { TotpSetupWire } from "@/lib/api/management/me/mfa-operations";
import type { Translator, Words } from "@/lib/platform/i18n/words";
import { NewCodes } from "./new-codes";

type Kind = "totp" | "passkey";
type Stage = { at: "choice" | "passkey" | "stale" | "done" } | { at: "totp"; setup: TotpSetupWire };

interface Props {
  words: Words;
  query: string;
  kinds: Kind[];
  userId: string;
  onward: string;
}

function Option({
  icon: Icon,
  title,
  about,
  run,
}: {
  icon: LucideIcon;
  title: string;
  about: string;
  run: () => Promise<void>;
}): ReactNode {
  const button = ({ busy }: { busy: boolean }): ReactNode => (
    <button
      disabled={busy}
      className="flex cursor-pointer items-center gap-3 rounded-xl border border-control p-3.5 text-start hover:bg-sunken"
    >
      <Icon className="size-5 shrink-0 text-accent-ink" />
      <span className="flex-1">
        <span className="block font-medium">{title}</span>
        <span className="block text-[13px] text-muted">{about}</span>
      </span>
      <ChevronRight className="size-4 shrink-0 text-muted rtl:-scale-x-100" />
    </button>
  );
  return <TaskForm run={run} buttons={button} />;
}

async function registerPasskey(t: Translator, call: Call, name?: string): Promise<string[] | undefined> {
  const optionsJSON = await call<PublicKeyCredentialCreationOptionsJSON>("POST", "/me/mfa/webauthn/register-options");
  const response = await startRegistration({ optionsJSON }).catch((failure: unknown) => {
    const exists = failure instanceof WebAuthnError && failure.code === "ERROR_AUTHENTICATOR_PREVIOUSLY_REGISTERED";
    throw new CallError(t(exists ? "problems.passkey_exists" : "passkey.notMade"));
  });
  return (await call<{ recovery_codes?: string[] }>("POST", "/me/mfa/webauthn/register", { name, response }))
    .recovery_codes;
}

function Steps({ words, query, kinds, userId, onward }: Props): ReactNode {
  const t = useTranslator(words);
  const [stage, setStage] = useState<Stage>({ at: kinds.includes("totp") ? "choice" : "passkey" });
  // The page itself knows where to send someone whose proof has grown too old.
  const call: Call = (method, path, body) =>
    caller(
      "/api/users",
      query,
      callWords(t),
      userId,
    )<never>(method, path, body).catch((failure: CallError) => {
      if (failure.code === "step_up_required" || failure.code === "unauthenticated") location.reload();
      if (isAccountChange(failure)) setStage({ at: "stale" });
      throw failure;
    });
  function finish(codes?: string[]): void {
    if (!codes) location.assign(onward);
    else if (keepCodes(userId, codes)) location.replace(`/mfa-setup/codes${query}`);
    else setStage({ at: "done" });
  }
  const buttons = (label: string, busy: boolean): ReactNode => (
    <div className="grid gap-2.5">
      <Button wide disabled={busy}>
        {label}
      </Button>
      {kinds.length > 1 && (
        <Button type="button" wide variant="quiet" onClick={() => setStage({ at: "choice" })}>
          {t("common.back")}
        </Button>
      )}
    </div>
  );

  switch (stage.at) {
    case "choice":
      return (
        <div className="grid gap-2.5">
          {kinds.includes("passkey") && (
            <Option
              icon={KeyRound}
              title={t("enrol.passkey")}
              about={t("enrol.passkeyAbout")}
              run={() => Promise.resolve(setStage({ at: "passkey" }))}
            />
          )}
          <Option
            icon={Smartphone}
            title={t("enrol.totp")}
            about={t("enrol.totpAbout")}
            run={async () => setStage({ at: "totp", setup: await call("POST", "/me/mfa/totp/setup") })}
          />
        </div>
      );
    case "passkey":
      return (
        <TaskForm
          fields={["name"]}
          run={async ({ name }) => finish(await registerPasskey(t, call, name))}
          buttons={({ busy }) => buttons(t("enrol.create"), busy)}
        >
          {({ errorOf }) => (
            <TextField
              name="name"
              label={t("enrol.passkeyName")}
              aside={t("common.optional")}
              hint={t("enrol.passkeyHint")}
              error={errorOf("name")}
              autoComplete="off"
              maxLength={100}
            />
          )}
        </TaskForm>
      );
    case "totp":
      return (
        <>
          <p className="text-center">{t("enrol.scan")}</p>
          <TotpSetup
            t={t}
            call={call}
            setup={stage.setup}
            onEnrolled={finish}
            buttons={({ busy }) => buttons(t("code.submit"), busy)}
          />
        </>
      );
    case "stale":
      return (
        <>
          <Notice tone="bad">{t("calls.accountChanged")}</Notice>
          <ReloadButton wide>{t("calls.reload")}</ReloadButton>
        </>
      );
    case "done":
      return <NewCodes words={words} userId={userId} onward={onward} />;
  }
}

export function Enrolment(props: Props): ReactNode {
  useEffect(keepFocus, []);
  return (
    <fieldset disabled={!useHydrated()} role="none" className="contents">
      <Steps {...props} />
    </fieldset>
  );
}
