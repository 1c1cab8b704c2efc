import { account } from "./en/account";
import { factors } from "./en/factors";
import { hosted } from "./en/hosted";
import { mails } from "./en/mails";
import { merge } from "./en/merge";
import { problems } from "./en/problems";
import { remote } from "./en/remote";

export const en = { ...hosted, ...factors, ...mails, ...merge, ...remote, account, problems };

export type Messages = typeof en;
