import type { ReactNode } from "react";
import { currentVisit } from "@/lib/web/page";
import "./globals.css";

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { locale } = await currentVisit();
  return (
    <html lang={locale}>
      <head>
        <link rel="preload" href="/fonts/inter.woff2" as="font" type="font/woff2" crossOrigin="" />
      </head>
      <body>{children}</body>
    </html>
  );
}
