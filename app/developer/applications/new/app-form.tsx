import { useMutation } from "@tanstack/react-query";
import Link from "next/link";
import { type ReactNode, useEffect, useState } from "react";
import { api } from "@/components/console/api";
import { BACK_TO_APPS, CLIENT_TYPES } from "@/components/console/app-words";
import { frameworkById, FRAMEWORKS, MACHINE, SAML_APP } from "@/components/console/guides/frameworks";
import { nextjs } from "@/components/console/guides/nextjs";
import { entriesOf } from "@/components/console/list-edits";
import { PageHeader } from "@/components/console/page-header";
import { RecipeLinks } from "@/components/console/recipes/recipe-links";
import type { CallError } from "@/components/signin/call";
import { Button, buttonClass } from "@/components/ui/button";
import { Choice, ChoiceGroup } from "@/components/ui/choice";
import { LinesField, TextField } from "@/components/ui/field";
import { Panel } from "@/components/ui/panel";
import { Refusal } from "@/components/ui/refusal";
import type { AppWire } from "@/lib/api/management/wire/app";
import { MACHINE_GRANT } from "@/lib/apps/grant-types";
import { NO_SERVICE, SamlFields, serviceOf } from "./saml-fields";

export interface Created {
  app: AppWire & { client_secret?: string; webhook_secret: string };
  frameworkId?: string;
  recipeId?: string;
}

const DIRECTORIES = {
  shared: { title: "Shared accounts", body: "One account and one sign-in for all apps." },
  own: { title: "Its own accounts", body: "People sign up for this app alone." },
  direct: {
    title: "Its own sign-in form",
    body: "Accounts for this app alone, whose passwords it sends to the direct API.",
  },
};

/** These are built with no framework. */
const OTHER_KINDS = [MACHINE, SAML_APP];

function radios(name: string, choices: Record<string, { title: string; body: string }>): ReactNode {
  return Object.entries(choices).map(([value, words], index) => (
    <Choice key={value} type="radio" name={name} value={value} defaultChecked={index === 0} {...words} />
  ));
}

export function AppForm({
  frameworkId,
  onCreated,
}: {
  frameworkId?: string;
  onCreated: (created: Created) => void;
}): ReactNode {
  const [framework, setFramework] = useState(frameworkById(frameworkId) ?? nextjs);
  const [otherKind, setOtherKind] = useState(OTHER_KINDS.find(({ id }) => id === frameworkId));
  const forMachine = otherKind === MACHINE;
  const forSaml = otherKind === SAML_APP;
  const [service, setService] = useState(NO_SERVICE);
  const [typedUris, setTypedUris] = useState<string>();
  const uris = typedUris ?? framework.redirectUri;
  function settingsFrom(form: FormData): object {
    if (forMachine) return { grant_types: [MACHINE_GRANT] };
    const directory = form.get("directory") === "shared" ? "shared" : "own";
    if (forSaml) return { directory, protocol: "saml", saml: serviceOf(service) };
    return {
      directory,
      direct_api: form.get("directory") === "direct",
      redirect_uris: entriesOf(uris.split("\n")),
      widget_origins: framework.isFramed ? uris.split("\n").flatMap((uri) => URL.parse(uri)?.origin ?? []) : [],
      client_type: framework.clientType ?? form.get("client_type"),
      // A refresh whose reply is lost can then be repeated. The API's own default is 0.
      refresh_grace_seconds: 30,
    };
  }
  const create = useMutation<Created["app"], CallError, FormData>({
    gcTime: 0,
    mutationFn: (form) =>
      api("POST", "/applications", { application: { name: form.get("name"), ...settingsFrom(form) } }),
    onSuccess: (app) => onCreated({ app, frameworkId: framework.id }),
  });
  const { error } = create;
  useEffect(() => document.querySelector<HTMLElement>("[aria-invalid]")?.focus(), [error]);

  return (
    <form
      noValidate
      className="contents"
      onSubmit={(event) => {
        event.preventDefault();
        create.mutate(new FormData(event.currentTarget));
      }}
    >
      <PageHeader
        title="Create an app"
        about="Its credentials and a guide come on the next screen."
        back={BACK_TO_APPS}
      />
      <RecipeLinks />
      <Panel
        title="Basics"
        about={
          forMachine
            ? "The name shows in logs. You can change it at any time."
            : "People see the name when they sign in. You can change it, and the URIs, at any time."
        }
      >
        <TextField
          name="name"
          label="Name"
          placeholder="Acme Notes"
          autoComplete="off"
          autoFocus
          required
          error={error?.fields.name}
        />
        <ChoiceGroup name="framework" legend="Built with">
          {FRAMEWORKS.map((option) => (
            <Choice
              key={option.id}
              type="radio"
              name="framework"
              title={option.title}
              body={option.body}
              checked={!otherKind && option === framework}
              onChange={() => {
                setFramework(option);
                setOtherKind(undefined);
              }}
            />
          ))}
          {OTHER_KINDS.map((kind) => (
            <Choice
              key={kind.id}
              type="radio"
              name="framework"
              title={kind.title}
              body={kind.body}
              checked={kind === otherKind}
              onChange={() => setOtherKind(kind)}
            />
          ))}
        </ChoiceGroup>
        {forSaml && (
          <SamlFields
            typed={service}
            errors={error?.fields ?? {}}
            onChange={(changes) => {
              setService((typed) => ({ ...typed, ...changes }));
              if (error) create.reset();
            }}
          />
        )}
        {!otherKind && (
          <LinesField
            name="redirect_uris"
            label="Redirect URIs"
            placeholder="https://app.example.com/callback"
            hint={`One per line. ${framework.uriHint}`}
            required
            value={uris}
            error={error?.fields.redirect_uris}
            onChange={({ target }) => setTypedUris(target.value)}
          />
        )}
      </Panel>
      {!forMachine && (
        <Panel title="Kind" about="This cannot be changed later.">
          {!forSaml && !framework.clientType && (
            <ChoiceGroup name="client_type" legend="Type">
              {radios("client_type", CLIENT_TYPES)}
            </ChoiceGroup>
          )}
          <ChoiceGroup key={otherKind?.id} name="directory" legend="Users">
            {radios("directory", forSaml ? { shared: DIRECTORIES.shared, own: DIRECTORIES.own } : DIRECTORIES)}
          </ChoiceGroup>
        </Panel>
      )}
      {error && Object.keys(error.fields).length === 0 && <Refusal>{error.message}</Refusal>}
      <div className="flex justify-end gap-2">
        <Link href={BACK_TO_APPS.href} prefetch={false} className={buttonClass({ variant: "quiet" })}>
          Cancel
        </Link>
        <Button disabled={create.isPending}>Create app</Button>
      </div>
    </form>
  );
}
