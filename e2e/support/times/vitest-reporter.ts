import { stripVTControlCharacters } from "node:util";
import { saveFailure } from "../../../scripts/failures.js";
import { saveTimes } from "../../../scripts/times.js";

/** A property test gives the assertion that failed as the cause. A poll is that assertion, and has its timeout as the cause. */
function describeError(error) {
  const failed = error.name === "AssertionError" ? error : (error.cause ?? error);
  const changes = stripVTControlCharacters(failed.diff ?? "")
    .split("\n")
    .filter((line) => /^[+-] /.test(line));
  const frames = (failed.stack ?? "")
    .split("\n")
    .filter((line) => /^\s+at .*:\d/.test(line) && !line.includes("node_modules"));
  return [failed.message, ...frames.slice(0, 3), ...changes].join("\n");
}

function saveErrors(path, title, errors = []) {
  for (const error of errors) saveFailure(path, title, describeError(error));
}

export default class TimesReporter {
  onTestCaseResult(test) {
    saveErrors(test.module.moduleId, test.fullName, test.result().errors);
  }

  onTestRunEnd(modules, unhandled) {
    for (const module of modules) saveErrors(module.moduleId, "outside a test", module.errors());
    saveErrors("vitest", "unhandled", unhandled);
    const times = modules.map((module) => {
      // Most files start their server as they load, which Vitest's own figure leaves out.
      const { setupDuration, collectDuration, duration } = module.diagnostic();
      return [module.moduleId, setupDuration + collectDuration + duration];
    });
    saveTimes(new Map(times));
  }
}
