import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { AccountRow } from "@/components/signin/account-row";
import { HostedCard } from "@/components/signin/hosted-card";
import { Avatar } from "@/components/ui/avatar";
import { Button, buttonClass } from "@/components/ui/button";
import { TextField } from "@/components/ui/field";
import { PostForm } from "@/components/ui/post-form";
import { findSession } from "@/lib/accounts/sessions";
import type { Organization } from "@/lib/platform/db/client";
import { withQuery } from "@/lib/platform/http/hosts";
import { CONTINUE_PATH } from "@/lib/signin/flow";
import { nextStep } from "@/lib/signin/next-step";
import { organizationChoices } from "@/lib/signin/organization-choice";
import { continueRequest, hostedPage } from "@/lib/web/hosted-page";

const PATH = "/session/organization";

function Choice({ organization, note }: { organization: Organization; note: string }): ReactNode {
  return (
    <button
      name="organization"
      value={organization.id}
      className="flex cursor-pointer items-center gap-3 rounded-xl border px-3.5 py-3 text-start text-sm hover:bg-canvas"
    >
      <Avatar of="app" name={organization.name} size="sm" />
      <span className="grid min-w-0 flex-1">
        <span className="font-medium break-words">{organization.name}</span>
        <span className="truncate text-xs text-muted">{note}</span>
      </span>
      <ChevronRight aria-hidden className="size-4 shrink-0 text-muted" />
    </button>
  );
}

export default hostedPage(async (hosted) => {
  const { t, flow, ctx, query, link, typed, problem } = hosted;
  const { request } = flow;
  if (!request) continueRequest(flow);
  // Someone who comes back here chooses again.
  const step = await nextStep({ ...request, chosenOrganization: null }, await findSession(ctx, flow.directoryId));
  if (step.kind !== "organization") continueRequest(flow);

  const { app } = request;
  const { signIn, asked } = step;
  const { theirs, invitedTo, nextCursor } = await organizationChoices(app, signIn, {
    asked,
    cursor: query.get("cursor"),
  });
  const mayCreate = app.allowOrganizationCreation && !asked;
  const isEmpty = theirs.length + invitedTo.length === 0;
  const withoutAny = mayCreate ? "create" : "none";
  const withSome = theirs.length > 0 ? "choose" : "join";
  const state = isEmpty ? withoutAny : withSome;
  const values = { app: app.name };

  const switchAccount = (
    <a href={link("/session/new")} className="link">
      {t("consent.switchAccount")}
    </a>
  );
  const leave = (
    <PostForm action="/oauth/consent/submit" hidden={{ ...flow.query, decision: "deny" }}>
      <button className="link cursor-pointer justify-self-center">{t("common.cancel")}</button>
    </PostForm>
  );
  return (
    <HostedCard
      hosted={hosted}
      title={t(`chooser.${state}.title`)}
      subtitle={t(`chooser.${state}.body`, values)}
      footer={leave}
    >
      <AccountRow user={signIn.user} label={t("consent.signedInAs")} action={switchAccount} />
      {!isEmpty && (
        <PostForm action={`${PATH}/submit`} hidden={flow.query}>
          <div className="grid gap-2">
            {theirs.map((organization) => (
              <Choice key={organization.id} organization={organization} note={organization.slug} />
            ))}
            {invitedTo.map((organization) => (
              <Choice key={organization.id} organization={organization} note={t("chooser.invited")} />
            ))}
          </div>
        </PostForm>
      )}
      {nextCursor && (
        <a href={withQuery(PATH, { ...flow.query, cursor: nextCursor })} className="link justify-self-center text-sm">
          {t("chooser.more")}
        </a>
      )}
      {mayCreate && (
        <PostForm action={`${PATH}/submit`} hidden={flow.query}>
          <TextField
            name="name"
            label={t("chooser.name")}
            autoComplete="organization"
            required
            autoFocus={Boolean(problem("name"))}
            defaultValue={typed.name}
            error={problem("name")}
          />
          <Button wide variant={isEmpty ? "primary" : "secondary"}>
            {t("chooser.submit")}
          </Button>
        </PostForm>
      )}
      {state === "none" && (
        <a href={link(CONTINUE_PATH)} className={buttonClass({ wide: true, variant: "secondary" })}>
          {t("refused.retry")}
        </a>
      )}
    </HostedCard>
  );
});
