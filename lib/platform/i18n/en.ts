import { account } from "./en/account";
import { factors } from "./en/factors";
import { hosted } from "./en/hosted";
import { mails } from "./en/mails";
import { members } from "./en/members";
import { merge } from "./en/merge";
import { problems } from "./en/problems";
import { remote } from "./en/remote";

export const en = { ...hosted, ...factors, ...mails, ...members, ...merge, ...remote, account, problems };

export type Messages = typeof en;
