import type { ReactNode } from "react";
import { CopyField } from "../ui/copy-field";
import { Notice } from "../ui/notice";

export function NewSecret({ secret }: { secret: string }): ReactNode {
  return (
    <>
      <CopyField label="Client secret" value={secret} />
      <Notice tone="warn">Copy the secret now. logi keeps only a hash of it and cannot show it again.</Notice>
    </>
  );
}
