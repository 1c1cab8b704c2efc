import type { Messages } from "./en";
import { account } from "./ko/account";
import { factors } from "./ko/factors";
import { hosted } from "./ko/hosted";
import { mails } from "./ko/mails";
import { members } from "./ko/members";
import { merge } from "./ko/merge";
import { problems } from "./ko/problems";
import { remote } from "./ko/remote";

export const ko: Messages = { ...hosted, ...factors, ...mails, ...members, ...merge, ...remote, account, problems };
