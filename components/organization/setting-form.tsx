import { type ReactNode, useState } from "react";
import { useLeaveWarning } from "../ui/use-leave-warning";
import { TaskForm } from "../signin/task-form";
import { Button } from "../ui/button";
import { TextField } from "../ui/field";
import { useOrganization } from "./use-organization";

/** One of the organization's texts. It is sent alone, so a change to another in another tab stays. */
export function SettingForm({ name, label, hint }: { name: "name" | "slug"; label: string; hint?: string }): ReactNode {
  const { t, call, refresh, organization } = useOrganization();
  const [typed, setTyped] = useState<string>();
  const [saved, setSaved] = useState<string>();
  const value = typed ?? organization[name];
  const isSaved = saved === value;
  const isDirty = !isSaved && value !== organization[name];
  useLeaveWarning(isDirty, t("organization.settings.unsaved"));

  async function save(): Promise<void> {
    await call("PATCH", "", { [name]: value });
    setSaved(value);
    refresh();
  }

  return (
    <TaskForm
      fields={[name]}
      run={save}
      buttons={({ busy }) => (
        <div className="flex items-center gap-3">
          <Button variant="secondary" small disabled={busy || !isDirty}>
            {t("account.save")}
          </Button>
          <span role="status" className="text-[13px] text-good">
            {isSaved && t("account.saved")}
          </span>
        </div>
      )}
    >
      {({ errorOf }) => (
        <TextField
          name={name}
          label={label}
          hint={hint}
          error={errorOf(name)}
          value={value}
          onChange={({ target }) => setTyped(target.value)}
          autoComplete="off"
        />
      )}
    </TaskForm>
  );
}
