import { Code } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { EmptyState } from "@/components/ui/empty-state";
import { PostForm } from "@/components/ui/post-form";
import { config } from "@/lib/platform/config/config";

export function DeveloperMode(): ReactNode {
  if (!config().developerSignupOpen) {
    const body = "Your account cannot register apps. The administrator of this server decides who can.";
    return <EmptyState icon={Code} title="The console is for developers" body={body} />;
  }
  return (
    <EmptyState
      icon={Code}
      title="Build with logi"
      body="Developer mode lets your account register apps. It changes nothing about how you sign in."
      action={
        <PostForm action="/developer/mode/submit">
          <Button>Turn on developer mode</Button>
        </PostForm>
      }
    />
  );
}
