"use client";

import { KeyRound } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { NewScimTokenWire, ScimTokenWire } from "@/lib/api/management/wire/scim";
import { DoneButton, Modal, ModalButtons, Opener } from "../account/dialog";
import { Row } from "../account/rows";
import { useAccount } from "../account/use-account";
import { api } from "../console/api";
import { LoadFailure } from "../console/paged-list";
import { SectionHeading } from "../console/section-heading";
import { TaskForm, type Values } from "../signin/task-form";
import { CopyField } from "../ui/copy-field";
import { TableSkeleton } from "../ui/data-table";
import { TextField } from "../ui/field";
import { Dated } from "./dated";
import { EmptyRows, RowsPanel } from "./organization-list";
import { useScimTokens } from "./use-scim-tokens";
import { SecretField } from "../ui/secret-field";

function NewToken({ at, close }: { at: string; close: () => void }): ReactNode {
  const { t } = useAccount();
  const { refetch } = useScimTokens(at);
  const [made, setMade] = useState<NewScimTokenWire>();
  const words = { copy: t("common.copy"), copied: t("common.copied") };

  async function create({ name }: Values): Promise<void> {
    setMade(await api<NewScimTokenWire>("POST", `${at}/scim_tokens`, { name: name?.trim() || undefined }));
    void refetch();
  }

  if (made) {
    return (
      <Modal title={made.name} body={t("scim.tokens.shownOnce")} onClose={close}>
        <CopyField label={t("scim.baseUrl")} value={made.base_url} words={words} />
        <SecretField label={t("scim.tokens.token")} value={made.token} words={words} />
        <DoneButton />
      </Modal>
    );
  }
  return (
    <Modal title={t("scim.tokens.create")} body={t("scim.tokens.createAbout")} onClose={close}>
      <TaskForm
        fields={["name"]}
        run={create}
        buttons={({ busy }) => <ModalButtons submit={t("scim.tokens.create")} busy={busy} />}
      >
        {({ errorOf }) => (
          <TextField name="name" label={t("common.nameOfThing")} error={errorOf("name")} autoComplete="off" />
        )}
      </TaskForm>
    </Modal>
  );
}

function TokenRow({ at, token }: { at: string; token: ScimTokenWire }): ReactNode {
  const { t } = useAccount();
  const { refetch } = useScimTokens(at);
  const { id, name, prefix, created_at: createdAt, last_used_at: lastUsedAt } = token;
  const label = t("scim.tokens.revoke");

  async function revoke(close: () => void): Promise<void> {
    await api("DELETE", `${at}/scim_tokens/${id}`);
    close();
    await refetch();
  }

  return (
    <Row
      icon={<KeyRound />}
      title={name}
      facts={[
        `${prefix}…`,
        <Dated key="created" words={t("scim.tokens.created")} at={createdAt} />,
        lastUsedAt ? (
          <Dated key="used" words={t("scim.tokens.lastUsed")} at={lastUsedAt} />
        ) : (
          t("scim.tokens.neverUsed")
        ),
      ]}
    >
      <Opener label={label} look={{ variant: "quiet" }}>
        {(close) => (
          <Modal title={t("scim.tokens.revokeTitle", { name })} body={t("scim.tokens.revokeBody")} onClose={close}>
            <TaskForm
              run={() => revoke(close)}
              buttons={({ busy }) => <ModalButtons submit={label} busy={busy} danger />}
            />
          </Modal>
        )}
      </Opener>
    </Row>
  );
}

interface Props {
  /** An organization's path, or /admin. */
  at: string;
  about: "scim.tokens.about" | "scim.tokens.aboutAdmin";
}

export function ScimTokens({ at, about }: Props): ReactNode {
  const { t } = useAccount();
  const { data, error, isPending, refetch } = useScimTokens(at);
  const tokens = data?.scim_tokens;
  return (
    <>
      <SectionHeading title={t("scim.tokens.title")} about={t(about)}>
        <Opener label={t("scim.tokens.create")} look={{ variant: "primary" }}>
          {(close) => <NewToken at={at} close={close} />}
        </Opener>
      </SectionHeading>
      {error && <LoadFailure error={error} retry={refetch} />}
      {isPending && <TableSkeleton label={t("calls.loading")} />}
      {tokens?.length === 0 && <EmptyRows>{t("scim.tokens.empty")}</EmptyRows>}
      {tokens && tokens.length > 0 && (
        <RowsPanel label={t("scim.tokens.title")}>
          {tokens.map((token) => (
            <TokenRow key={token.id} at={at} token={token} />
          ))}
        </RowsPanel>
      )}
    </>
  );
}
