import { Suspense } from "react";
import { PageHeader } from "@/components/console/page-header";
import { TableSkeleton } from "@/components/ui/data-table";
import { canDevelop } from "@/lib/accounts/roles";
import { CONSOLE_PATH } from "@/lib/signin/return-path";
import { consolePage } from "@/lib/web/console-page";
import { AppList, CreateAppLink } from "./app-list";
import { DeveloperMode } from "./developer-mode";

export default consolePage({ role: "user", path: () => CONSOLE_PATH }, ({ user, query }) => {
  const page = Number(/^[1-9]\d{0,5}$/.exec(query.all("page")[0] ?? "")?.[0] ?? 1);
  return (
    <>
      <PageHeader
        title="Apps"
        about="The apps that sign people in through logi."
        aside={canDevelop(user) && <CreateAppLink />}
      />
      {canDevelop(user) ? (
        <Suspense key={page} fallback={<TableSkeleton label="Loading apps" />}>
          <AppList user={user} page={page} />
        </Suspense>
      ) : (
        <DeveloperMode />
      )}
    </>
  );
});
