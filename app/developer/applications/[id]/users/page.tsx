import { appPage } from "@/lib/web/console-page";
import { MemberList } from "./member-list";

export default appPage(({ app }) => <MemberList app={app} />);
