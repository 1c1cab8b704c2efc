"use client";

import { type ReactNode, useState } from "react";
import { AppCreated } from "./app-created";
import { AppForm } from "./app-form";
import type { CreatedApp } from "./submit-app";

export function NewApp({ issuer }: { issuer: string }): ReactNode {
  const [created, setCreated] = useState<CreatedApp>();
  return created ? <AppCreated app={created} issuer={issuer} /> : <AppForm onCreated={setCreated} />;
}
