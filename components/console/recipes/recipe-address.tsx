import { type ReactNode, useState } from "react";
import type { AppWire } from "@/lib/api/management/wire/app";
import { managementPath } from "@/lib/apps/client-ids";
import { Button } from "../../ui/button";
import { TextField } from "../../ui/field";
import { Notice } from "../../ui/notice";
import { Refusal } from "../../ui/refusal";
import { api } from "../api";
import { useChange } from "../use-change";
import { useNewOriginWarning } from "../use-draft";
import { ADDRESS_RULE, addressOf, changesFor, cleanAddress } from "./preset";
import type { Recipe } from "./recipe";

function asText(value: unknown): string {
  return Array.isArray(value) ? value.join(" ") : JSON.stringify(value);
}

/** Takes the tool's address, and makes the app's settings suit the tool. It says first what would change. */
export function RecipeAddress({ app, recipe }: { app: AppWire; recipe: Recipe }): ReactNode {
  const [typed, setTyped] = useState<string>();
  const text = typed ?? recipe.fixedAddress ?? addressOf(recipe, app) ?? "";
  const address = cleanAddress(text);
  const changes = address ? changesFor(recipe, address, app) : {};
  const isDue = Object.keys(changes).length > 0;
  const warning = useNewOriginWarning()({ ...app, redirect_uris: changes.redirect_uris ?? app.redirect_uris }, app);
  const save = useChange(() => api("PATCH", managementPath(app.id), { application: changes }));
  return (
    <form
      noValidate
      className="grid grid-cols-1 gap-3"
      onSubmit={(event) => {
        event.preventDefault();
        if (isDue) save.mutate();
      }}
    >
      {!recipe.fixedAddress && (
        <TextField
          name="address"
          type="url"
          label={`Address of ${recipe.title}`}
          placeholder="https://tool.example.com"
          value={text}
          error={text.trim() && !address ? ADDRESS_RULE : undefined}
          onChange={({ target }) => setTyped(target.value)}
        />
      )}
      {address && !isDue && <p className="text-[13px] text-muted">The app’s settings suit {recipe.title}.</p>}
      {isDue && (
        <>
          <ul aria-label="Settings to change" className="grid gap-1 font-mono text-[13px] break-all">
            {Object.entries(changes).map(([name, value]) => (
              <li key={name}>
                <span className="text-muted">{name}:</span> {asText(value)}
              </li>
            ))}
          </ul>
          {warning && <Notice tone="warn">{warning}</Notice>}
          <div>
            <Button disabled={save.isPending}>Save these settings</Button>
          </div>
        </>
      )}
      {save.error && <Refusal>{save.error.message}</Refusal>}
    </form>
  );
}
