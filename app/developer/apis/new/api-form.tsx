import { useMutation } from "@tanstack/react-query";
import Link from "next/link";
import { type ReactNode, useEffect, useState } from "react";
import { api } from "@/components/console/api";
import { BACK_TO_APIS } from "@/components/console/app-words";
import { MCP_SERVER } from "@/components/console/guides/mcp-guide";
import { PageHeader } from "@/components/console/page-header";
import type { CallError } from "@/components/signin/call";
import { Button, buttonClass } from "@/components/ui/button";
import { Choice, ChoiceGroup } from "@/components/ui/choice";
import { TextField } from "@/components/ui/field";
import { Panel } from "@/components/ui/panel";
import { Refusal } from "@/components/ui/refusal";
import type { ResourceWire } from "@/lib/api/management/wire/resource";
import { BLANK_SCOPE, ScopeRows } from "../scope-rows";

export type CreatedApi = ResourceWire & { client_secret: string; webhook_secret: string };

interface Props {
  startsAsMcp: boolean;
  onCreated: (created: CreatedApi) => void;
}

const KINDS = {
  api: {
    title: "API",
    body: "For the apps and machines that you give it to.",
    name: "Orders API",
    label: "Identifier",
    example: "https://api.example.com",
    hint: "Usually its URL. It is the aud of its tokens, logi never calls it, and it cannot be changed later.",
    scopes: "What a token can allow. The names are yours to choose, and you can add more later.",
  },
  mcp: {
    title: MCP_SERVER.title,
    body: "Any agent can connect, if the person allows it.",
    name: "Notes",
    label: "Server URL",
    example: "https://notes.example.com/mcp",
    hint: "The URL that agents are given, with its path. It is the aud of its tokens, and cannot be changed later.",
    scopes: "What an agent can be allowed. It is asked for the first to begin with, and can come back for the others.",
  },
};

export function ApiForm({ startsAsMcp, onCreated }: Props): ReactNode {
  const [kind, setKind] = useState(startsAsMcp ? KINDS.mcp : KINDS.api);
  const [scopes, setScopes] = useState<ResourceWire["scopes"]>([BLANK_SCOPE]);
  const typedScopes = scopes.filter(({ name, description }) => name.trim() || description?.trim());
  const forAgents = { open_to: "any_app", default_scopes: typedScopes.slice(0, 1).map(({ name }) => name) };
  const create = useMutation<CreatedApi, CallError, FormData>({
    gcTime: 0,
    mutationFn: (form) =>
      api("POST", "/resources", {
        resource: {
          name: form.get("name"),
          identifier: form.get("identifier"),
          scopes: typedScopes,
          ...(kind === KINDS.mcp && forAgents),
        },
      }),
    onSuccess: onCreated,
  });
  const { error } = create;
  useEffect(() => document.querySelector<HTMLElement>("[aria-invalid]")?.focus(), [error]);

  return (
    <form
      noValidate
      className="contents"
      onSubmit={(event) => {
        event.preventDefault();
        if (!create.isPending) create.mutate(new FormData(event.currentTarget));
      }}
    >
      <PageHeader
        title={kind === KINDS.mcp ? "Add an MCP server" : "Create an API"}
        about="Its credentials and a guide come on the next screen."
        back={BACK_TO_APIS}
      />
      <Panel title="Basics" about="People see the name when an app asks to use the API for them.">
        <TextField
          name="name"
          label="Name"
          placeholder={kind.name}
          autoComplete="off"
          autoFocus
          required
          error={error?.fields.name}
        />
        <ChoiceGroup name="kind" legend="Kind">
          {Object.values(KINDS).map((each) => (
            <Choice
              key={each.title}
              type="radio"
              name="kind"
              title={each.title}
              body={each.body}
              checked={each === kind}
              onChange={() => setKind(each)}
            />
          ))}
        </ChoiceGroup>
        <TextField
          name="identifier"
          label={kind.label}
          type="url"
          placeholder={kind.example}
          autoComplete="off"
          required
          hint={kind.hint}
          error={error?.fields.identifier}
        />
      </Panel>
      <Panel title="Scopes" about={kind.scopes}>
        <ScopeRows rows={scopes} error={error?.fields.scopes} onChange={setScopes} />
      </Panel>
      {error && Object.keys(error.fields).length === 0 && <Refusal>{error.message}</Refusal>}
      <div className="flex justify-end gap-2">
        <Link href={BACK_TO_APIS.href} prefetch={false} className={buttonClass({ variant: "quiet" })}>
          Cancel
        </Link>
        <Button disabled={create.isPending}>{kind === KINDS.mcp ? "Add MCP server" : "Create API"}</Button>
      </div>
    </form>
  );
}
