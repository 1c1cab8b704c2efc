import type { Messages } from "./en";
import { account } from "./ko/account";
import { factors } from "./ko/factors";
import { hosted } from "./ko/hosted";
import { mails } from "./ko/mails";
import { problems } from "./ko/problems";

export const ko: Messages = { ...hosted, ...factors, ...mails, account, problems };
