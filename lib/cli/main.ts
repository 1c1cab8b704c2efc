import { Command, Option } from "commander";
import manifest from "../../package.json";
import { KEY_SCOPES } from "../accounts/api-keys";
import { createKeyCommand, type CreateKeyOptions, createUserCommand, type CreateUserOptions } from "./admin";
import { runCommand } from "./run-command";

const program = new Command("logi").description(manifest.description).version(manifest.version);

program
  .command("start")
  .description("run the server, with an embedded database unless DATABASE_URL is set")
  .addOption(new Option("--dev", "reload on edits; needs a clone").hideHelp())
  .action(({ dev = false }: { dev?: boolean }) =>
    runCommand(async (cleanup) => (await import("../server/start")).serve({ dev }, cleanup)),
  );

const admin = program.command("admin").description("work on the database directly, given the server's settings");

admin
  .command("create-user")
  .description("create a user with a verified email")
  .requiredOption("--email <email>")
  .requiredOption("--password <password>", "8 to 256 characters")
  .option("--name <name>")
  .addOption(new Option("--role <role>").choices(["user", "developer", "admin"]).default("user"))
  .option("--json", "print the result as JSON")
  .action((options: CreateUserOptions) => runCommand((cleanup) => createUserCommand(options, cleanup)));

admin
  .command("create-key")
  .description("create an API key for a user")
  .requiredOption("--email <email>")
  .addOption(new Option("--scope <scope...>", "repeatable; default: all that the role allows").choices(KEY_SCOPES))
  .option("--json", "print the result as JSON")
  .action((options: CreateKeyOptions) => runCommand((cleanup) => createKeyCommand(options, cleanup)));

await program.parseAsync();
