import { Link2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { SetupLinkWire } from "@/lib/api/management/organizations/setup-link-operations";
import { Action } from "../account/action";
import { DoneButton, Modal, ModalButtons, Opener } from "../account/dialog";
import { Row } from "../account/rows";
import { SectionHeading } from "../console/section-heading";
import { useLeaveWarning } from "../ui/use-leave-warning";
import { TaskForm, type Values } from "../signin/task-form";
import { CopyField } from "../ui/copy-field";
import { EmptyState } from "../ui/empty-state";
import { SelectField, TextField } from "../ui/field";
import { Dated } from "./dated";
import { OrganizationList, RowsPanel } from "./organization-list";
import { StateBadge } from "./state-badge";
import { useOrganization } from "./use-organization";

const LIFETIMES = [1, 7, 30];

function CreateDialog({ close }: { close: () => void }): ReactNode {
  const { t, call } = useOrganization();
  const [made, setMade] = useState<SetupLinkWire & { url: string }>();
  const title = t("organization.setupLinks.create");
  useLeaveWarning(made?.email === null);

  async function create({ email, days }: Values): Promise<void> {
    setMade(await call("POST", "/setup_links", { email, expires_in_days: Number(days) }));
  }

  if (made) {
    return (
      <Modal title={title} body={t("organization.setupLinks.shownOnce")} onClose={close}>
        <CopyField
          label={t("organization.setupLinks.link")}
          value={made.url}
          hint={made.email ? t("organization.setupLinks.mailed", { email: made.email }) : undefined}
          words={{ copy: t("common.copy"), copied: t("common.copied") }}
        />
        <DoneButton />
      </Modal>
    );
  }
  const lifetimes = Object.fromEntries(LIFETIMES.map((days) => [days, t("organization.setupLinks.days", { days })]));
  return (
    <Modal title={title} body={t("organization.setupLinks.warning")} onClose={close}>
      <TaskForm
        fields={["email"]}
        run={create}
        buttons={({ busy }) => <ModalButtons submit={t("organization.setupLinks.submit")} busy={busy} />}
      >
        {({ errorOf }) => (
          <>
            <TextField
              name="email"
              type="email"
              label={t("common.email")}
              aside={t("common.optional")}
              hint={t("organization.setupLinks.emailHint")}
              error={errorOf("email")}
              autoComplete="off"
            />
            <SelectField
              name="days"
              label={t("organization.setupLinks.lifetime")}
              options={lifetimes}
              defaultValue="7"
            />
          </>
        )}
      </TaskForm>
    </Modal>
  );
}

function LinkRow({ link }: { link: SetupLinkWire }): ReactNode {
  const { t } = useOrganization();
  const facts = [
    <Dated key="made" words={t("organization.setupLinks.made")} at={link.created_at} />,
    link.state === "open" && <Dated key="until" words={t("organization.until")} at={link.expires_at} />,
    link.opened_at ? (
      <Dated key="opened" words={t("organization.setupLinks.opened")} at={link.opened_at} />
    ) : (
      t("organization.setupLinks.unopened")
    ),
  ];
  return (
    <Row
      title={link.email ?? t("organization.setupLinks.link")}
      badges={<StateBadge state={link.state} />}
      facts={facts}
    >
      {link.state !== "expired" && (
        <Action
          route={`DELETE /setup_links/${link.id}`}
          label={t("organization.setupLinks.revoke")}
          confirm={{ title: t("organization.setupLinks.revokeTitle"), body: t("organization.setupLinks.revokeBody") }}
        />
      )}
    </Row>
  );
}

export function SetupLinksPanel(): ReactNode {
  const { t } = useOrganization();
  const title = t("organization.tabs.setupLinks");
  return (
    <>
      <SectionHeading title={title} about={t("organization.setupLinks.about")}>
        <Opener label={t("organization.setupLinks.create")} look={{ variant: "primary", small: false }}>
          {(close) => <CreateDialog close={close} />}
        </Opener>
      </SectionHeading>
      <OrganizationList
        path="/setup_links"
        field="setup_links"
        empty={
          <EmptyState
            icon={Link2}
            title={t("organization.setupLinks.emptyTitle")}
            body={t("organization.setupLinks.emptyBody")}
          />
        }
      >
        {(links: SetupLinkWire[]) => (
          <RowsPanel label={title}>
            {links.map((link) => (
              <LinkRow key={link.id} link={link} />
            ))}
          </RowsPanel>
        )}
      </OrganizationList>
    </>
  );
}
