import { PageHeader } from "@/components/console/page-header";
import { consolePage } from "@/lib/web/console-page";
import { AuditLog } from "./audit-log";

export default consolePage("admin", ({ query }) => {
  const [user = ""] = query.all("user");
  return (
    <>
      <PageHeader title="Audit log" about="Every sign-in, and every change to an account or an app." />
      <AuditLog key={user} user={user} />
    </>
  );
});
