"""The words for closing faults and for their severity, in the languages that trackers ship in."""

from srgm_addin.reading.text.words import Words

# Headers

RESOLUTION = Words(
    "resolution, resolved reason, state reason, close reason, disposition, lösung, résolution, resolución",
    "resolução, risoluzione, oplossing, rozwiązanie, řešení, çözüm, решение, резолюция, 解決状況, 解决结果",
    "解决方案, 解決方式, 完了理由, 해결책, 해결 상태",
)
STATUS = Words(
    "status, state, zustand, état, statut, estado, estatus, situação, stato, toestand, tila, stan, stav",
    "állapot, durum, статус, состояние, стан, trạng thái, ステータス, 状態, 状況, 状态, 狀態, 상태",
)
# These say whose status or date it is, and no more.
QUALIFIER = Words(
    "current, latest, final, actual, custom field, fields, system, microsoft vsts common, cf, name, category",
    "kategorie, issue, ticket, item, work, report, aktueller, utc, last, is, was, y, yes, bg",
    "対応, 処理, 当前, 처리, du, del",
)
FIXED = Words(
    "fixed, fix, fixes, resolved, resolution, resolutiondate, solved, corrected, correction, corrections",
    "outflow, repaired, removed, done, completed, completion, behoben*, behebung*, erledig*, gelöst*, lösungsdatum",
    "korrigiert*, résolu*, corrigé*, resuelt*, resolución, solucionad*, solución, corregid*, corrección",
    "resolvid*, resolução, corrigid*, correção, concluíd*, risolt*, risoluzione, corrett*, opgelost*, löst",
    "ratkaistu, rozwiązan*, naprawion*, vyřešen*, megoldva, çözül*, решен*, исправлен*, устранен*, 修正",
    "解決, 解决, 修复, 修復, 改修, 対策, 除去, 해결, 수정, 조치",
)
CLOSED = Words(
    "closed, close, closing, closure, closures, closedate, geschlossen*, abgeschlossen*, abschluss*, fermé*",
    "fermeture, clôtur*, cerrad*, cierre, fechad*, fechamento, encerra*, chius*, gesloten, afgesloten, stängd*",
    "lukket, suljettu, zamkni*, uzavřen*, lezárva, kapat*, kapan*, закры*, закрит*, 完了, 終了, クローズ",
    "关闭, 關閉, 完成, 結束, 완료, 종료",
)
# "Date modified" in Korean and Japanese, where the same word also means a fix.
MODIFIED = Words("수정일, 수정일시, 최종 수정일, 最終修正日")
# Above an empty column, these may as well promise a description of the fix.
A_FIX = Words("fix, fixes, resolution, correction, corrections, behebung, solución, 対策, 修正, 조치")
WHEN = Words(
    "on, at, time, ts, am, le, el, em, il, op, da, del, の, 日, 時間, 时间, 일, 일시, 됨, 済, 済み, 已"
)
STILL_OPEN = Words(
    "open, still open, backlog, outstanding, unresolved, unfixed, not fixed, pending, active, offen*, ouvert*",
    "abiert*, pendiente*, abert*, apert*, openstaand*, otwart*, открыт*, 未解決, 未修正, 未対応, 未完了, 残",
    "未解决, 未关闭, 未修复, 遗留, 미해결, closing balance, carried forward",
)
REOPENED = Words(
    "reopened, re opened, reopen, reopens, wiedereröffnet, erneut geöffnet, wieder geöffnet, rouvert*, réouvert*",
    "reabiert*, reabert*, riapert*, heropend, переоткрыт*, 再オープン, 差し戻し, 重新打开, 다시 열림",
)
SEVERITY = Words(
    "severity, sev, criticality, seriousness, impact, schweregrad, schwere, auswirkung, fehlerklasse",
    "kritikalität, sévérité, gravité, criticité, severidad*, gravedad, criticidad*, gravidade, gravità",
    "severità, ernst, ważność, важность, серьёзность, критичность, влияние, 重要度, 重大度, 深刻度, 影響度",
    "严重, 嚴重, 等级, 级别, 심각도, 중요도, 등급",
)
PRIORITY = Words(
    "pri, urgency, importance",
    "priority, prio, priorität, priorité, prioridad*, priorità, prioriteit, prioritet, prioriteetti, priorytet",
    "priorita, prioritás, öncelik, приоритет, пріоритет, 優先, 优先, 우선순위, 우선 순위",
)
# Over Yes and No. "Blocked" is another matter: the work on the fault cannot go on.
BLOCKS = Words(
    "blocker, blocking, release blocker, release blocking, blocks release, showstopper, show stopper, must fix",
    "ship blocker, go live blocker, launch blocker",
)
RETEST = Words("retest, re test, retesting, qa, verification, nachtest*, 再テスト, 回归, 复测")

# Statuses and resolutions. A fault that waits for review or a retest is open, and so is a deferred one.

IS_OPEN = Words(
    "new, open, opened, to do, todo, backlog, active, assigned, unassigned, accepted, acknowledged, confirmed",
    "unconfirmed, proposed, approved, committed, submitted, reported, raised, logged, draft, triage*, untriaged",
    "progress, inprogress, wip, doing, started, working, development, dev, investigat*, analys*, analyz*, fixing",
    "review*, testing, in test, to test, under test, qa, uat, retest, ready, feedback, pending, waiting, awaiting",
    "wait, hold, blocked, needinfo, need, needs, deferred, postponed, later, suspended, unresolved, unfixed",
    "not fixed, not resolved, not done, not closed, failed, fix rejected, patch available, outstanding",
    "available, partially, partly, not yet",
    "to be, to verify, to fix, on dev, planned, scheduled, known issue, workaround",
    "neu, offen, zu erledigen, aufgaben, bearbeitung, in arbeit, zugewiesen, bestätigt, anerkannt, rückmeldung",
    "aktiv, zurückgestellt, wart*, prüfung, im test, nicht erledigt, nicht behoben, ungelöst, unerledigt",
    "nouveau, nouvelle, ouvert*, à faire, en cours, attente, affecté*, assigné*, accepté*, confirmé*, actif",
    "à retester, commentaire, à tester, non résolu*, non corrigé*, reporté, nuevo, nueva, abiert*, por hacer, en curso",
    "progreso, proceso, asignad*, aceptad*, confirmad*, pendiente*, comentarios, espera, revisión, activo",
    "sin resolver, no resuelt*, novo, nova, abert*, a fazer, andamento, atribuíd*, pendente*, aguardando",
    "ativo, não resolvid*, nuovo, apert*, da fare, da completare, in corso, elaborazione, assegnat*, commenti",
    "non risolt*, nieuw, te doen, behandeling, toegewezen, onopgelost, ny, öppen, pågår, åpen, åben, uusi, avoin",
    "nowy, nowe, otwart*, w toku, do zrobienia, nierozwiązan*, nový, otevřen*, új, nyitott, yeni, açık",
    "новая, новый, новое, открыт*, в работе, к выполнению, сделать, назначен*, обратная связь, нужен отклик",
    "не решен*, нерешен*, отложен*, тестировани*, активн*, відкрит*, 新規, 未, オープン, 進行中, 対応中, 処理中",
    "作業中, 調査中, 修正中, 確認中, レビュー, 待ち, 保留, 着手, フィードバック, アクティブ, 担当者決定, 新建, 打开",
    "开放, 激活, 活动, 进行中, 处理中, 待, 反馈, 已分配, 已确认, 挂起, 延期, 新增, 進行, 신규, 열림, 진행, 할 일",
    "新, 接受, 미해결, 보류, 대기, 접수, 의견",
)
IS_FIXED = Words(
    "closed, close, resolved, fixed, done, verified, complete, completed, solved, corrected, repaired, finished",
    "implemented, released, delivered, deployed, shipped, merged, validated, archived, locked, fix released",
    "fix committed, fix verified, retest passed, test passed, qa passed, fixed and verified, auto closed",
    "geschlossen, abgeschlossen, erledigt, gelöst, behoben, fertig, verifiziert, fermé*, clos, clôturé*, résolu",
    "résolue, corrigé*, terminé*, fini, fait, vérifié*, cerrad*, resuelt*, solucionad*, corregid*, finalizad*",
    "hecho, listo, terminad*, verificad*, fechad*, resolvid*, corrigid*, concluíd*, encerrad*, feito, chius*",
    "risolt*, corretto, completat*, fatto, gesloten, afgesloten, opgelost, gereed, stängd, löst, klar, lukket",
    "suljettu, ratkaistu, valmis, zamknięt*, rozwiązan*, gotowe, uzavřen*, vyřešen*, hotovo, lezárt, lezárva",
    "megoldva, kapalı, kapatıldı, kapanmış, çözüldü, tamamlandı, закрыт*, решен*, исправлен*, готово, выполнен*",
    "проверен*, закрит*, вирішен*, 完了, 対応完了, 修正完了, 終了, クローズ, 解決, 解決済, 解決済み, 修正済, 修正済み",
    "対応済, 対応済み, 処理済み, 確認済, 確認済み, 済, 已关闭, 关闭, 已解决, 已修复, 已修正, 完成, 已完成, 已验证",
    "已關閉, 已解決, 已結束, 완료, 완료됨, 종료, 닫힘, 해결, 해결됨, 수정됨, 수정완료, 조치완료",
)
# Besides the general vocabulary's duplicates and rejections.
IS_REJECTED = Words(
    "won t fix, wont fix, wontfix, will not fix, won t do, wont do, not planned, declined, cancelled, canceled",
    "withdrawn, removed, obsolete, abandoned, dismissed, discarded, not a problem, not a defect, not an issue",
    "not an error, not a fault, not fixable, works as designed, working as intended, works as intended",
    "no repro, can not reproduce, could not reproduce, false positive, moved, expired, kein fehler",
    "nicht reproduzierbar, wird nicht behoben, storniert, verworfen, ungültig, annulé*, abandonné*, refusé*",
    "non reproductible, cancelad*, descartad*, anulad*, inválid*, rifiutat*, annullat*, afgewezen, odrzucon*",
    "отменен*, не ошибка, не воспроизводится, 取り下げ, 対応しない, 対応不要, 仕様通り, 再現せず, 再現しない, 無効",
    "已拒绝, 已取消, 不予解决, 无法重现, 设计如此, 거절, 반려, 취소",
)
# As a resolution, these close the ticket and leave the fault in the product.
DEFERRED = Words(
    "deferred, defer, postponed, later, remind, suspended, on hold, parked, backlog, known issue, known issues",
    "known bug, known defect, known error, known problem, known limitation, workaround, not fixed, unfixed",
    "next release, next version, future release, future version, zurückgestellt, verschoben, später",
    "nicht behoben, reporté, différé*, suspendu*, non corrigé*, aplazad*, pospuest*, diferid*, suspendid*",
    "adiad*, rinviat*, rimandat*, sospes*, uitgesteld, отложен*, 保留, 延期, 先送り, 挂起, 보류, 연기",
)
NO_RESOLUTION = Words("-, --, ---, none, null, n a, na, empty, nan")

# Severities and priorities

TOP = Words(
    "must fix, blocks release, unbreak now, massima, showstoppers, show stoppers, stoppers, criticals",
    "blocker, blockers, blocking, block, showstopper, show stopper, stopper, critical, crit, fatal, catastrophic",
    "crash, severe, highest, very high, urgent, immediate, emergency, kritisch*, blockierend, blockade, absturz",
    "dringend, sofort, höchste, sehr hoch, bloquant*, critique*, immédiat*, la plus élevée, très haute",
    "bloqueante, bloqueador*, bloqueo, crític*, urgente, inmediat*, imediat*, muy alta, más alta, mais alta",
    "impeditiv*, bloccante, blokkerend, kritiek, kritisk, krytyczn*, blokując*, pilny, natychmiastowy, kritik",
    "acil, блокир*, блокер, критич*, срочн*, немедленн*, наивысш*, неотложн*, 致命, 緊急, 最高, 最重要, 重大",
    "クリティカル, ブロッカー, 急いで, 今すぐ, 紧急, 严重, 嚴重, 阻塞, 崩溃, 立刻, 치명, 긴급, 심각, 즉시",
)
HIGH = Words(
    "high, major, serious, important, hoch, schwer*, wichtig, haut, haute, élevé*, majeur*, alta, alto, mayor",
    "grave, hoog, hög, wysoki, высок*, важн*, значительн*, серьезн*, 高, 重要, 主要, 높음",
)
MIDDLE = Words(
    "should fix, med",
    "medium, normal, moderate, average, mittel, moyen*, normale, media, medio, normaal, średni, normalny, средн*",
    "нормальн*, обычн*, 中, 通常, 普通, 一般, 보통",
)
LOW = Words(
    "kleiner*",
    "minor, low, niedrig, gering, mineur*, bas, basse, faible, baja, menor, baixa, bassa, laag, låg, niski",
    "низк*, незначительн*, 低, 軽微, 次要, 轻微, 낮음, 경미, 提示, 建议, nice to have",
)
LOWEST = Words("lowest, very low, trivial, cosmetic, tweak, text, kosmetisch, unwesentlich, cosmétique")
NOT_SET = Words("unspecified, undefined, undecided, unprioritized, not set, unset, no priority, untriaged")
PLAIN_HIGH = Words("high, h, hoch, haut, haute, élevé*, alta, alto, hoog, высок*, 高, 높음")
NEGATION = Words("less, non, not, no, nicht, un, pas, não, не, 非, 不")
