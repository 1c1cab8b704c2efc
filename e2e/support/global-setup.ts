import { join } from "node:path";
import { startLogi } from "./logi";
import { startSmtp } from "./mailbox";
import { newFolder } from "./process";

export default async function globalSetup() {
  const cwd = newFolder();
  const mailFolder = join(cwd, "inbox");
  const smtp = await startSmtp(mailFolder);
  const logi = await startLogi({
    cwd,
    mailFolder,
    env: { SMTP_URL: smtp.url, LOGI_MAIL_FROM: "Acme <id@acme.example>" },
  });
  const adminKey = await logi.createKey(await logi.createUser("admin"));
  const { port, settings, logFile } = logi;
  process.env.SHARED_LOGI = JSON.stringify({ port, cwd, settings, logFile, mailFolder, adminKey });
  return async () => {
    await logi.remove();
    await smtp.close();
  };
}
