"use client";

import type { ComponentProps, ReactNode } from "react";
import { CopyField } from "./copy-field";
import { useUnloadWarning } from "./use-leave-warning";

/** A value that is shown only once, so that a reload would lose it. */
export function SecretField(props: ComponentProps<typeof CopyField>): ReactNode {
  useUnloadWarning(true);
  return <CopyField {...props} />;
}
