import { mkdir, rename, writeFile } from "node:fs/promises";
import { createTransport, type SendMailOptions } from "nodemailer";
import { now } from "../clock";
import { config } from "../config/config";
import { dataPath } from "../config/data-dir";
import { randomHex } from "../crypto/secrets";
import { defineJob } from "../jobs/job";
import { type Letter, letterHtml, letterSchema, letterText } from "./letter";

const SMTP_TIMEOUT_MS = 15_000;

async function sendBySmtp(url: string, message: SendMailOptions): Promise<void> {
  // nodemailer ignores other options beside a URL, and reads them from its query instead.
  const withTimeouts = new URL(url);
  for (const name of ["connectionTimeout", "greetingTimeout", "socketTimeout"]) {
    if (!withTimeouts.searchParams.has(name)) withTimeouts.searchParams.set(name, String(SMTP_TIMEOUT_MS));
  }
  await createTransport(withTimeouts.href).sendMail(message);
}

async function saveAsFile(message: SendMailOptions): Promise<void> {
  const composed = await createTransport({ streamTransport: true, newline: "windows" }).sendMail(message);
  const name = `${now().toISOString().replaceAll(":", "-")}-${randomHex(4)}`;
  await mkdir(dataPath("mail"), { recursive: true, mode: 0o700 });
  await writeFile(dataPath(`${name}.draft`), composed.message, { mode: 0o600 });
  await rename(dataPath(`${name}.draft`), dataPath("mail", `${name}.eml`));
}

async function deliver(letter: Letter): Promise<void> {
  const { smtpUrl, mailFrom, localMode } = config();
  const message: SendMailOptions = {
    from: mailFrom,
    to: { name: "", address: letter.to },
    subject: letter.subject,
    text: letterText(letter),
    html: letterHtml(letter),
    headers: { "Auto-Submitted": "auto-generated" },
  };
  if (smtpUrl) return sendBySmtp(smtpUrl, message);
  await saveAsFile(message);
  if (localMode)
    process.stdout.write(`\nMail to ${letter.to}: ${letter.subject}\n  ${letter.code ?? letter.link?.url}\n\n`);
}

export const sendMail = defineJob("send_mail", letterSchema, deliver);
