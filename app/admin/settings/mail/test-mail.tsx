import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useEffect, useState } from "react";
import { api } from "@/components/console/api";
import { Button } from "@/components/ui/button";
import { TextField } from "@/components/ui/field";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { Refusal } from "@/components/ui/refusal";
import type { TestOutcome } from "@/lib/settings/sample-mail";

function Outcome({ outcome, cause, fix }: TestOutcome): ReactNode {
  if (outcome === "sent")
    return <Notice tone="good">The mail server has taken it. Look in the inbox, and in spam.</Notice>;
  if (outcome === "saved") return <Notice tone="warn">No mail server is saved, so the message is only a file.</Notice>;
  return (
    <Notice tone="bad">
      <p>It was not sent. {cause}</p>
      <p className="mt-1">{fix}</p>
    </Notice>
  );
}

export function TestMail({ email, isUnsaved }: { email: string; isUnsaved: boolean }): ReactNode {
  const [to, setTo] = useState(email);
  const test = useMutation({ mutationFn: () => api<TestOutcome>("POST", "/admin/settings/test_mail", { to }) });
  const { reset } = test;
  // The outcome was that of the settings as they were.
  useEffect(() => {
    if (isUnsaved) reset();
  }, [isUnsaved, reset]);
  return (
    <Panel title="Test" about="It uses the saved settings, so save first.">
      <form
        noValidate
        className="flex flex-wrap items-end gap-3"
        onSubmit={(event) => {
          event.preventDefault();
          test.mutate();
        }}
      >
        <div className="flex-1 basis-52">
          <TextField name="to" label="To" type="email" value={to} onChange={({ target }) => setTo(target.value)} />
        </div>
        <Button variant="secondary" disabled={test.isPending || isUnsaved}>
          Send a test message
        </Button>
      </form>
      {test.error && <Refusal>{test.error.message}</Refusal>}
      {test.data && <Outcome {...test.data} />}
    </Panel>
  );
}
