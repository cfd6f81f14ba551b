"""Which columns beside the counts plainly hold test effort."""

from __future__ import annotations

from srgm_addin.reading.columns.table import SourceColumn
from srgm_addin.reading.text import vocabulary as known
from srgm_addin.reading.text.headers import unit_in
from srgm_addin.reading.text.words import Words, fold

_EFFORT = Words(
    "effort, hours, hrs, testhours, manhours, mandays, person days, tester days, man days, staff days, testers",
    "days tested, test days, testing days, test time, testing time, execution time, cpu time, time spent",
    "tests, cases, testcases, tcs, runs, sessions, executions, executed, scripts, aufwand, testaufwand, stunden",
    "teststunden, testzeit, personentage, testfälle, heures, cas, horas, esfuerzo, esforço, casos, pruebas",
    "testes, ore, casi, uren, часы, часов, тестов, тесты, трудозатраты, 工数, 消化, 実施, テストケース, 項目",
    "テスト時間, 試験時間, 実行時間, 工时, 用例, 测试时间, 공수, 케이스, 테스트 시간",
)
# Any other word may change the meaning: "Tests failed", "Hours to fix", "New test cases".
_HARMLESS = Words(
    "test, testing, tested, tester, qa, run, ran, done, completed, spent, worked, logged, actual, total, count",
    "person, man, staff, cpu, execution, exec, h, min, minutes, ausgeführt*, durchgeführt*, anzahl, exécuté*",
    "ejecutad*, executad*, eseguit*, prueba, teste, выполнен*, тестирования, テスト, 試験, 実績, 実行, 件数",
    "時間, 日次, 週次, 测试, 执行, 테스트, 수행, 실행",
)
_PLANNED = Words(
    "planned, plan, scheduled, geplant*, prévu*, previst*, planificad*, план*, 予定, 計画, 计划, 계획"
)


def is_effort(header: str) -> bool:
    key = fold(header[:100])
    rest = key
    for words in (_EFFORT, _HARMLESS, known.CUMULATIVE, known.FILLER, known.PERIOD):
        rest = words.removed_from(rest)
    return _EFFORT.within(key) and (not rest or rest in known.UNITS["week"] or rest in known.UNITS["day"])


def planned_twin(spent: SourceColumn) -> SourceColumn | None:
    """Where the plan has a column of its own: "Planned hours" beside "Actual hours"."""
    twins = [
        column
        for column in spent.table.columns
        if _PLANNED.within(column.key)
        and is_effort(_PLANNED.removed_from(column.key))
        and unit_in(column.header) == unit_in(spent.header)
        and known.CUMULATIVE.within(column.key) == known.CUMULATIVE.within(spent.key)
    ]
    return twins[0] if len(twins) == 1 else None
