import type { ReactNode } from "react";
import { pageLocale } from "@/lib/web/account-page";
import "./globals.css";

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const locale = await pageLocale();
  return (
    <html lang={locale}>
      <head>
        <link rel="preload" href="/fonts/inter.woff2" as="font" type="font/woff2" crossOrigin="" />
      </head>
      <body>{children}</body>
    </html>
  );
}
