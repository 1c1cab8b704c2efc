import { z } from "zod";
import { ACCOUNT_OPERATIONS } from "./account-operations";
import { ADMIN_OPERATIONS } from "./admin-operations";
import { APP_OPERATIONS } from "./app-operations";
import { CLAIM_OPERATIONS } from "./claim-operations";
import { LOG_OPERATIONS } from "./log-operations";
import { openApiDocument } from "./openapi";
import { type Operation, publicOperation } from "./operation";
import { SCOPE_OPERATIONS } from "./scope-operations";

const describeApi = publicOperation({
  route: "GET /openapi.json",
  summary: "This document",
  reply: z.record(z.string(), z.unknown()),
  run: () => openApiDocument(API_OPERATIONS),
});

const OPERATIONS: Operation[] = [
  ...APP_OPERATIONS,
  ...SCOPE_OPERATIONS,
  ...LOG_OPERATIONS,
  ...CLAIM_OPERATIONS,
  ...ACCOUNT_OPERATIONS,
  ...ADMIN_OPERATIONS,
  describeApi,
];

export const API_OPERATIONS: Operation[] = OPERATIONS.filter(({ consoleOnly }) => !consoleOnly);
export const CONSOLE_OPERATIONS = OPERATIONS.filter(({ access }) => !["app", "public", "any key"].includes(access));
