import {
  companyOfAddress,
  companyOfUser,
  requireIdentityStaysIn,
  requireWayOfAddress,
  requireWayOfUser,
  routeOf,
} from "../../accounts/company";
import { connectIdentity, findUserByIdentity, identityConflict } from "../../accounts/identities";
import { findGuestId } from "../../accounts/sessions";
import { findUserByEmail } from "../../accounts/users";
import { db, transaction, type User } from "../../platform/db/client";
import type { RequestContext } from "../../platform/http/context";
import { urlOn } from "../../platform/http/hosts";
import { signUpOrPromote } from "../../self-service/sign-up/promotion";
import { admit } from "../../signin/admit";
import { mailCode } from "../../signin/code-sign-in";
import type { SignInFlow } from "../../signin/flow";
import {
  refuseJoinOnItsWord,
  saveWaitingIdentity,
  type UpstreamPerson,
  type WaitingIdentity,
} from "../../signin/waiting-identity";
import { takeOverByProvider } from "./imported-account";
import { isDatabaseOutage } from "../../platform/db/pool";

// Each of these gives the URL to go on to.

/** Whatever the provider asked for, it counts as one factor here: logi cannot see it, and it can change. */
async function signIn(
  user: User,
  { method }: UpstreamPerson,
  flow: SignInFlow,
  ctx: RequestContext,
  matching?: WaitingIdentity,
): Promise<string> {
  return (await admit(ctx, flow, { user, methods: [method], amr: ["fed"], matching })).url;
}

/** For a person without a user, whose address has been proven by the provider or by mail. */
export async function arriveWithEmail(
  person: UpstreamPerson,
  email: string,
  flow: SignInFlow,
  ctx: RequestContext,
): Promise<string> {
  const { directoryId } = flow;
  await takeOverByProvider(directoryId, person, email, ctx);
  const owner = await findUserByEmail(directoryId, email);
  await requireIdentityStaysIn(person, await (owner ? companyOfUser(owner.id) : companyOfAddress(email)));
  if (owner) {
    await requireWayOfUser(owner.id, person.method);
    refuseJoinOnItsWord(person, owner);
    const conflict = await identityConflict(db(), owner, person);
    if (conflict) throw conflict;
    return signIn(owner, person, flow, ctx, { ...person, email, directoryId, ownerId: owner.id });
  }
  const guestId = await findGuestId(ctx, directoryId);
  const user = await transaction(async (tx) => {
    const made = await signUpOrPromote(
      tx,
      guestId,
      {
        directoryId,
        email,
        name: person.name,
        picture: person.picture,
        details: person.details,
        method: person.method,
      },
      ctx,
    );
    await connectIdentity(tx, made, person, ctx, { isNewUser: true });
    return made;
  }).catch(async (failure: unknown) => {
    if (isDatabaseOutage(failure)) throw failure;
    // Another tab has just made the same account.
    const twin = await findUserByIdentity(directoryId, person);
    if (twin) return twin;
    throw failure;
  });
  return signIn(user, person, flow, ctx);
}

/** A provider's word is not enough to join an account with a role, and an address that leads to it may have no other way in. */
async function needsMailToo({ provider }: UpstreamPerson, email: string, directoryId: string): Promise<boolean> {
  if ((await routeOf(email))?.id !== provider) return false;
  const owner = await findUserByEmail(directoryId, email);
  return owner !== null && owner.role !== "user";
}

export async function arrive(person: UpstreamPerson, flow: SignInFlow, ctx: RequestContext): Promise<string> {
  const { directoryId } = flow;
  const { email } = person;
  if (email && person.emailTrusted) await takeOverByProvider(directoryId, person, email, ctx);
  const user = await findUserByIdentity(directoryId, person);
  if (user) return signIn(user, person, flow, ctx);
  if (email) await requireWayOfAddress(email, person.method);
  if (email && person.emailTrusted && !(await needsMailToo(person, email, directoryId)))
    return arriveWithEmail(person, email, flow, ctx);
  saveWaitingIdentity(ctx, { ...person, emailTrusted: false, directoryId });
  return email ? mailCode({ email, intent: "upstream" }, flow, ctx) : urlOn("api", "/auth/email", flow.query);
}
