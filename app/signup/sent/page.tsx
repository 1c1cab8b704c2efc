import { MailSent } from "@/components/signin/mail-sent";
import { hostedPage } from "@/lib/web/hosted-page";

export default hostedPage((hosted) => <MailSent hosted={hosted} kind="signUp" />);
