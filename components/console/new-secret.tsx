import type { ReactNode } from "react";
import { Notice } from "../ui/notice";
import { SecretField } from "../ui/secret-field";

export function NewSecret({ secret }: { secret: string }): ReactNode {
  return (
    <>
      <SecretField label="Client secret" value={secret} />
      <Notice tone="warn">Copy the secret now. logi keeps only a hash of it and cannot show it again.</Notice>
    </>
  );
}
