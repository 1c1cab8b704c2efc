import { Code, KeyRound } from "lucide-react";
import { Action } from "@/components/account/action";
import { dated, usage } from "@/components/account/facts";
import { Row, Rows } from "@/components/account/rows";
import { AccountShell } from "@/components/account/shell";
import { Badge } from "@/components/ui/badge";
import { buttonClass } from "@/components/ui/button";
import { Panel } from "@/components/ui/panel";
import { SCOPES_OF_ROLE } from "@/lib/accounts/key-scopes";
import { canDevelop } from "@/lib/accounts/roles";
import { showApiKeys } from "@/lib/management/wire/security";
import { isPast } from "@/lib/platform/clock";
import { config } from "@/lib/platform/config/config";
import { CONSOLE_PATH } from "@/lib/signin/return-path";
import { accountPage } from "@/lib/web/account-page";
import { CreateKey } from "./create-key";

export default accountPage(async (account) => {
  const { t, me, session } = account;
  const { api_keys: keys } = await showApiKeys(me.id);
  const [isDeveloper, { developerSignupOpen }] = [canDevelop(me), config()];
  return (
    <AccountShell account={account} page="keys">
      <Panel title={t("account.keys.title")} about={t("account.keys.about")}>
        <Rows empty={t("account.keys.empty")}>
          {keys.map(({ id, name, scopes, expires_at: end, ...times }) => (
            <Row
              key={id}
              icon={<KeyRound />}
              title={name}
              badges={
                <>
                  {end && isPast(new Date(end)) && <Badge tone="bad">{t("account.keys.expired")}</Badge>}
                  {scopes.map((scope) => (
                    <Badge key={scope}>{scope}</Badge>
                  ))}
                </>
              }
              facts={[...usage(account, times), end && dated(account, t("account.keys.expires"), end)]}
            >
              <Action
                route={`DELETE /me/api_keys/${id}`}
                label={t("account.keys.revoke")}
                look={{ variant: "quiet" }}
                confirm={{ title: t("account.keys.revokeTitle", { name }), body: t("account.keys.revokeBody") }}
              />
            </Row>
          ))}
        </Rows>
        {!me.anonymous && (
          <div>
            {" "}
            <CreateKey
              scopes={SCOPES_OF_ROLE[me.role].filter((scope) => session.key?.scopes.includes(scope) ?? true)}
            />
          </div>
        )}
      </Panel>
      <Panel title={t("account.developer.title")} about={t("account.developer.about")}>
        <Rows>
          <Row
            icon={<Code />}
            title={t("account.developer.title")}
            badges={
              <Badge tone={isDeveloper ? "good" : "neutral"}>{t(isDeveloper ? "account.on" : "account.off")}</Badge>
            }
            facts={[!isDeveloper && !developerSignupOpen && t("account.developer.closed")]}
          >
            {isDeveloper ? (
              <a href={CONSOLE_PATH} className={buttonClass({ variant: "secondary", small: true })}>
                {t("home.console")}
              </a>
            ) : (
              developerSignupOpen &&
              !me.anonymous && <Action route="POST /me/developer_mode" label={t("account.developer.turnOn")} />
            )}
          </Row>
        </Rows>
      </Panel>
    </AccountShell>
  );
});
