import { useQuery } from "@tanstack/react-query";
import { api } from "./api";

const LIVE_MS = 1500;

/** What the server drew the page with, kept up to date from this path. */
export function useLive<Reply extends object>(path: string, drawnWith: Reply): Reply {
  const { data } = useQuery({
    queryKey: [path],
    queryFn: () => api<Reply>("GET", path),
    refetchInterval: LIVE_MS,
    gcTime: 0,
  });
  return data ?? drawnWith;
}
