import localFont from "next/font/local";
import type { ReactNode } from "react";
import { currentVisit } from "@/lib/web/page";
import "./globals.css";

const inter = localFont({
  src: "../node_modules/@fontsource-variable/inter/files/inter-latin-wght-normal.woff2",
  weight: "100 900",
  variable: "--font-inter",
});

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { locale } = await currentVisit();
  return (
    <html lang={locale} className={inter.variable}>
      <body>{children}</body>
    </html>
  );
}
