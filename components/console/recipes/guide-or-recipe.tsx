"use client";

import { type ComponentProps, type ReactNode, useState } from "react";
import { Segmented } from "../../ui/segmented";
import { Guide } from "../guides/guide";
import { NewSecret } from "../new-secret";
import { RecipeGuide } from "./recipe-guide";
import { likelyRecipe, recipeById, RECIPES } from "./recipes";

const OWN_CODE = "own-code";

type Props = Omit<ComponentProps<typeof Guide>, "onRotated"> & { recipeId?: string };

/** The guide for one's own code, or a tool's recipe. A secret that was rotated in one is known to the other. */
export function GuideOrRecipe({ recipeId, ...guide }: Props): ReactNode {
  const { app, issuer, frameworkId } = guide;
  const [chosen, choose] = useState(() => recipeId ?? (frameworkId ? undefined : likelyRecipe(app)?.id));
  const [secret, setSecret] = useState(guide.clientSecret);
  // Each save draws the page again with another.
  const [sessionSecret] = useState(guide.sessionSecret);
  const recipe = recipeById(chosen);
  const shared = { app, issuer, sessionSecret, clientSecret: secret, onRotated: setSecret };
  return (
    <>
      <Segmented
        label="Guide for"
        options={[[OWN_CODE, "Your own code"], ...RECIPES.map(({ id, title }): [string, string] => [id, title])]}
        value={recipe?.id ?? OWN_CODE}
        onChange={choose}
      />
      {secret && !guide.clientSecret && <NewSecret secret={secret} />}
      {recipe ? <RecipeGuide {...shared} recipe={recipe} /> : <Guide {...guide} {...shared} />}
    </>
  );
}
