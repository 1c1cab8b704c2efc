export { ConsoleShell as default } from "@/components/console/shell";
