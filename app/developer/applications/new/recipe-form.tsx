import { useMutation } from "@tanstack/react-query";
import Link from "next/link";
import { type ReactNode, use, useEffect, useRef } from "react";
import { api } from "@/components/console/api";
import { BACK_TO_APPS } from "@/components/console/app-words";
import { ViewerIsAdmin } from "@/components/console/console-provider";
import { PageHeader } from "@/components/console/page-header";
import { ADDRESS_RULE, cleanAddress, presetOf } from "@/components/console/recipes/preset";
import type { Recipe } from "@/components/console/recipes/recipe";
import { NEW_APP_PATH } from "@/components/console/recipes/recipe-links";
import { CallError } from "@/components/signin/call";
import { Button, buttonClass } from "@/components/ui/button";
import { Choice } from "@/components/ui/choice";
import { FieldNote, TextField } from "@/components/ui/field";
import { Notice } from "@/components/ui/notice";
import { Panel } from "@/components/ui/panel";
import { Refusal } from "@/components/ui/refusal";
import type { SettingChanges } from "@/lib/apps/app-settings";
import type { Created } from "./app-form";
import { RecipeGroups } from "./recipe-groups";

const SHOWN_FIELDS = ["name", "redirect_uris", "backchannel_logout_uri", "access_groups"];

function settingsFrom(form: FormData, recipe: Recipe, isAdmin: boolean): SettingChanges {
  const texts = (name: string): string[] => form.getAll(name).filter((value) => typeof value === "string");
  const address = recipe.fixedAddress ?? cleanAddress(texts("address").join(""));
  if (!address) throw new CallError(ADDRESS_RULE, { fields: { redirect_uris: ADDRESS_RULE } });
  const groups = texts("access_groups");
  return {
    name: texts("name").join(""),
    ...presetOf(recipe, { address, isAdmin, withLogout: form.has("logout") }),
    access_policy: groups.length > 0 ? "groups" : "everyone",
    access_groups: groups,
  };
}

/** Creates an app with the settings that a ready-made tool needs. */
export function RecipeForm({
  recipe,
  onCreated,
}: {
  recipe: Recipe;
  onCreated: (created: Created) => void;
}): ReactNode {
  const isAdmin = use(ViewerIsAdmin);
  // A second click can come before the button has been drawn as disabled.
  const isSent = useRef(false);
  const create = useMutation<Created["app"], CallError, FormData>({
    gcTime: 0,
    mutationFn: async (form) => api("POST", "/applications", { application: settingsFrom(form, recipe, isAdmin) }),
    onSuccess: (app) => onCreated({ app, recipeId: recipe.id }),
    onError: () => (isSent.current = false),
  });
  const { error } = create;
  const errors: Partial<Record<string, string>> = error?.fields ?? {};
  useEffect(() => document.querySelector<HTMLElement>("[aria-invalid]")?.focus(), [error]);

  return (
    <form
      noValidate
      className="contents"
      onSubmit={(event) => {
        event.preventDefault();
        if (isSent.current) return;
        isSent.current = true;
        create.mutate(new FormData(event.currentTarget));
      }}
    >
      <PageHeader
        title={`Connect ${recipe.title}`}
        about={`${recipe.body}. Its configuration comes on the next screen.`}
        back={{ href: NEW_APP_PATH, label: "Create an app" }}
      />
      <Panel
        title="Basics"
        about="logi sets the redirect URI, the scopes, PKCE and the lifetimes that this tool needs."
      >
        <TextField
          name="name"
          label="Name"
          defaultValue={recipe.title}
          autoComplete="off"
          required
          error={errors.name}
        />
        {!recipe.fixedAddress && (
          <TextField
            name="address"
            type="url"
            label="Address"
            placeholder="https://tool.example.com"
            hint="Where people open it in their browser."
            autoComplete="off"
            autoFocus
            required
            error={errors.redirect_uris}
          />
        )}
        {recipe.logoutPath && (
          <div className="grid gap-1.5">
            <Choice
              type="checkbox"
              name="logout"
              title="Back-channel logout"
              body="logi calls the tool when someone signs out or loses access. On a private network, LOGI_OUTBOUND_ALLOW must name its address."
              defaultChecked
            />
            <FieldNote name="logout" error={errors.backchannel_logout_uri} />
          </div>
        )}
      </Panel>
      {isAdmin ? (
        <RecipeGroups error={errors.access_groups} />
      ) : (
        <Notice tone="accent">
          Only an admin can let the tool see people’s groups, or spare them the consent page.
        </Notice>
      )}
      {error && !SHOWN_FIELDS.some((field) => errors[field]) && <Refusal>{error.message}</Refusal>}
      <div className="flex justify-end gap-2">
        <Link href={BACK_TO_APPS.href} prefetch={false} className={buttonClass({ variant: "quiet" })}>
          Cancel
        </Link>
        <Button disabled={create.isPending}>Create app</Button>
      </div>
    </form>
  );
}
