import { notFound } from "next/navigation";
import { Card } from "@/components/signin/card";
import { Avatar } from "@/components/ui/avatar";
import { config } from "@/lib/platform/config/config";
import { urlOn } from "@/lib/platform/http/hosts";
import { DEMO_AUTH_PATH } from "@/lib/web/demo/auth";
import { newWidgetAttempt } from "@/lib/web/demo/widget";
import { page } from "@/lib/web/page";
import { DemoAuth } from "../buttons";
import { Widget } from "./widget";

export default page(() => {
  if (!config().demo) notFound();
  const { attempt, attributes } = newWidgetAttempt();
  const back = (
    <a href="/demo" className="link">
      Back to the demo
    </a>
  );
  return (
    <DemoAuth basePath={DEMO_AUTH_PATH}>
      <Card
        emblem={<Avatar of="app" name="Demo app" size="lg" />}
        title="Sign in without leaving"
        subtitle="This page is the demo’s own. One script tag and a div put the frame here."
        footer={back}
      >
        <Widget script={urlOn("embed", "/widget.js")} attempt={attempt} attributes={attributes} />
      </Card>
    </DemoAuth>
  );
});
