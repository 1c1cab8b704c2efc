import { redirect } from "next/navigation";
import { CONSOLE_PATH } from "@/lib/signin/return-path";

export default function Applications(): never {
  redirect(CONSOLE_PATH);
}
