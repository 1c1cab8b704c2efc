import { PageHeader } from "@/components/console/page-header";
import { consolePage } from "@/lib/web/console-page";
import { UserList } from "./user-list";

export default consolePage("admin", () => (
  <>
    <PageHeader title="Users" about="Everyone with an account, in the shared directory and in apps’ own." />
    <UserList />
  </>
));
