export const members = {
  refused: {
    disabled: {
      title: "{app} 서비스를 이용할 수 없습니다",
      body: "앱 관리자가 계정을 사용 중지했습니다. 잘못된 조치라면 관리자에게 문의해 주세요.",
    },
    session_over: { title: "세션이 끝났습니다", body: "{app} 서비스로 돌아가 다시 로그인해 주세요." },
    email_not_verified: {
      title: "먼저 이메일을 인증해 주세요",
      body: "{app} 서비스는 인증된 이메일 주소가 필요합니다.",
    },
    domain: { title: "이 이메일로는 {app} 서비스를 이용할 수 없습니다", body: "{domains} 주소만 이용할 수 있습니다." },
    role: {
      title: "아직 {app} 이용 권한이 없습니다",
      body: "특정 역할이 있어야 이용할 수 있습니다. 이제 앱 관리자가 역할을 부여할 수 있습니다.",
    },
    membership_pending: {
      title: "승인을 기다리고 있습니다",
      body: "{app} 관리자의 승인이 필요합니다. 승인되면 이메일로 알려 드립니다.",
    },
    account: {
      title: "이 계정으로는 로그인할 수 없습니다",
      body: "{app}에서 다른 계정이나 개발자 계정을 요청했습니다.",
    },
    send: "인증 링크 받기",
    sent: "링크를 보냈습니다. 링크를 연 뒤 다시 시도해 주세요.",
    retry: "다시 시도",
  },
  confirm: {
    body: "{email} 주소로 직접 계정을 만든 경우에만 계속해 주세요.",
    doneTitle: "이메일이 인증되었습니다",
    doneBody: "이 페이지를 닫고 앱으로 돌아가세요.",
    dead: "만료되었거나 새 링크로 바뀌었거나, 이미 인증된 주소입니다.",
  },
  securekey: { overTitle: "세션이 끝났습니다", overBody: "계속하려면 이전 페이지를 새로 고쳐 주세요." },
};
