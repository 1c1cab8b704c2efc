"use client";

import { type ReactNode, useState } from "react";
import { AppCreated } from "./app-created";
import { AppForm, type Created } from "./app-form";

interface Props {
  issuer: string;
  embed: string;
  sessionSecret: string;
  frameworkId?: string;
}

/** The secret lives in this state alone, so it is in no URL, history entry or stored page. */
export function NewApp({ frameworkId, ...guide }: Props): ReactNode {
  const [created, setCreated] = useState<Created>();
  if (!created) return <AppForm frameworkId={frameworkId} onCreated={setCreated} />;
  return <AppCreated created={created} {...guide} />;
}
