"use client";

import { useMutation } from "@tanstack/react-query";
import { ChevronRight, Play } from "lucide-react";
import type { ReactNode } from "react";
import { api } from "@/components/console/api";
import { PagedList } from "@/components/console/paged-list";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { CodeBlock } from "@/components/ui/code-block";
import { Facts } from "@/components/ui/facts";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { ReadMore } from "@/components/ui/read-more";
import { Refusal } from "@/components/ui/refusal";
import { Time } from "@/components/ui/time";
import type { ProviderLogWire } from "@/lib/api/management/wire/provider";

const FIRST_FEW = { limit: "5" };

function TestResult({
  result: { person, notes, received },
}: {
  result: NonNullable<ProviderLogWire["result"]>;
}): ReactNode {
  const listed = (names: string[]): string => names.join(", ") || "None";
  return (
    <>
      {person && (
        <Facts
          facts={[
            ["Known by the id", person.subject],
            ["Email", person.email ?? "None"],
            ["Name", person.name ?? "None"],
            ["Groups here", listed(person.groups)],
            ["Groups not mapped", listed(person.unmapped_groups)],
          ]}
        />
      )}
      {notes.length > 0 && <Notice tone="neutral">{notes.join(" ")}</Notice>}
      <CodeBlock title="What came back" code={received} />
    </>
  );
}

function Entry({ entry, isOpen }: { entry: ProviderLogWire; isOpen: boolean }): ReactNode {
  const { diagnosis, result, is_test: isTest } = entry;
  return (
    <details open={isOpen} className="group">
      <summary className="flex cursor-pointer flex-wrap items-center gap-x-3 gap-y-1 px-3.5 py-3 -outline-offset-2">
        <ChevronRight className="size-4 text-muted transition-transform group-open:rotate-90" />
        <Badge tone={diagnosis ? "bad" : "good"}>{isTest ? "Test" : "Sign-in"}</Badge>
        <span className="flex-1 basis-40 font-medium">{diagnosis?.summary ?? "The test passed."}</span>
        <span className="text-[13px] text-muted">
          <Time at={entry.occurred_at} />
        </span>
      </summary>
      <div className="grid grid-cols-1 gap-4 px-3.5 pb-4 wrap-anywhere">
        {diagnosis && (
          <Facts
            facts={[
              ["What was seen", diagnosis.detail],
              ...(diagnosis.advice ? [["What to do", diagnosis.advice] satisfies [string, string]] : []),
              ["App", entry.app_name ?? "None"],
              ["Request ID", entry.request_id],
            ]}
          />
        )}
        {diagnosis && <ReadMore href={diagnosis.docs_url} />}
        {result && <TestResult result={result} />}
      </div>
    </details>
  );
}

export function ProviderLog({ id, canTest }: { id: string; canTest: boolean }): ReactNode {
  const test = useMutation({
    mutationFn: () => api<{ url: string }>("POST", `/admin/providers/${id}/test`),
    onSuccess: ({ url }) => location.assign(url),
  });
  return (
    <Panel
      title="Tests and failures"
      about="A test uses the saved settings, and signs nobody in. Entries stay for 7 days."
    >
      {canTest && (
        <div>
          <Button variant="secondary" disabled={test.isPending} onClick={() => test.mutate()}>
            <Play />
            Test
          </Button>
        </div>
      )}
      {test.error && <Refusal>{test.error.message}</Refusal>}
      <PagedList<"entries", ProviderLogWire>
        path={`/admin/providers/${id}/log`}
        field="entries"
        filter={FIRST_FEW}
        empty={<p className="text-muted">No test or failure yet.</p>}
      >
        {(entries) => (
          <div className="divide-y rounded-lg border">
            {entries.map((entry, index) => (
              <Entry key={entry.request_id} entry={entry} isOpen={index === 0} />
            ))}
          </div>
        )}
      </PagedList>
    </Panel>
  );
}
