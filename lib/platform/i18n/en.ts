import { account } from "./en/account";
import { factors } from "./en/factors";
import { hosted } from "./en/hosted";
import { mails } from "./en/mails";
import { problems } from "./en/problems";

export const en = { ...hosted, ...factors, ...mails, account, problems };

export type Messages = typeof en;
