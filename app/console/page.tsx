export { default } from "../developer/applications/page";
