"""What `verify` can say of a dossier."""

from bilingual.keys import in_words
from bilingual.text import Text, same
from inspect_api.piles.wording import KINDS

_WORDS = KINDS | {"absent": Text("无", "absent"), "withdrawn": Text("已作废", "withdrawn")}


def word(key: object) -> Text:
    return Text("无", "None") if key is None else in_words(key, _WORDS)


# Of the archive
NO_ZIP = Text(
    "无法作为 ZIP 文件读取（{why}），可能不完整或已损坏。",
    "It cannot be read as a ZIP file ({why}). It may be cut off or damaged.",
)
REPACKED = Text(
    "档案被解压后连同文件夹重新打包（{name}）。请核验原始的 ZIP 文件。",
    "It was unzipped and packed again inside a folder ({name}). Check the original ZIP file.",
)
OTHER_KEY = Text("签名所用的密钥不是 {key}。", "It is signed by another key than {key}.")
BAD_SIGNATURE = Text(
    "签名与 {manifest} 不符：二者之一或 {signer} 被改动。",
    "The signature does not match {manifest}: one of them, or {signer}, was changed.",
)
NEWER_FORMAT = Text(
    "本程序不认识此档案的格式，请用更新版本的 Pilebook 核验。",
    "It is in a format that this Pilebook does not know. Check it with a newer one.",
)
BAD_CONTENT = Text(
    "其内容不是 Pilebook 写出的样式（{kind}：{why}）。", "Its content is not as Pilebook writes it ({kind}: {why})."
)

# Of its files
MISSING = Text("缺少 {name}。", "{name} is missing.")
TOO_LARGE = Text("{name} 超过 {most:,} 字节的限制。", "{name} is over the limit of {most:,} bytes.")
REPEATED = Text("{name} 出现了 {times} 次。", "{name} is in it {times} times.")
ADDED = Text("{name} 是后来添加的。", "{name} was added.")
REMOVED = Text("{name} 被删除。", "{name} was removed.")
CHANGED = Text("{name} 被改动。", "{name} was changed.")
FILE_SWAPPED = Text(
    "第 {seq} 条记录的文件（{sha256}）被调换或遗漏。", "The file of record {seq} ({sha256}) was swapped or left out."
)
NEWER_STANDARD = Text(
    "档案用到 {key} 的第 {version} 版数据，本程序没有。请用更新版本的 Pilebook 核验。",
    "It uses version {version} of {key}, which this Pilebook lacks. Check it with a newer one.",
)
OTHER_STANDARD = Text(
    "{name} 与 Pilebook 中该版本的标准数据不符。", "{name} is not the data that Pilebook has for that version."
)

# Of its log
NO_LOG = Text("档案中没有日志。", "It has no log.")
RECORD_DAMAGED = Text("日志第 {seq} 条记录已损坏或不完整。", "Record {seq} of the log is damaged or cut off.")
RECORD_REMOVED = Text("日志第 {seq} 条记录被删除或移动。", "Record {seq} of the log was removed or moved.")
RECORD_CHANGED = Text("日志第 {seq} 条记录（{record}）被改动。", "Record {seq} of the log ({record}) was changed.")
RECORD = same("{kind} {id}")
RECORD_OF_PILE = Text("{kind} {id}，桩 {pile}", "{kind} {id}, of pile {pile}")
LOG_CUT_OFF = Text(
    "日志应有 {records} 条记录，在第 {seq} 条之后中断。", "The log is cut off after record {seq} of {records}."
)
OTHER_END = Text(
    "日志的结尾与清单所记不符：有人追加或重写过。",
    "The log does not end as the manifest says: it was added to or rewritten.",
)
OTHER_DESIGN = Text(
    "第 {seq} 条记录中的设计与其编号不符。", "The design in record {seq} is not the one that its id stands for."
)
PILE_UNMATCHED = Text("桩 {id} 只见于日志和清单二者之一。", "Pile {id} is in only one of the log and the manifest.")

# Of a pile
OF_PILE = Text("桩 {name}：{said}", "Pile {name}: {said}")
RESULTS = {
    "bridge": Text("桥名", "bridge"),
    "structure": Text("墩台号", "structure"),
    "code": Text("桩基编号", "code"),
    "verdict": Text("评定结果", "verdict"),
    "score": Text("得分", "score"),
    "acceptance": Text("验收状态", "acceptance"),
    "evidence_hash": Text("依据哈希", "evidence hash"),
}
OTHER_RESULT = Text(
    "{what}记为“{given}”，而按日志应为“{worked}”。", "its {what} is given as {given}, and the log gives {worked}."
)
OTHER_STANDING = Text(
    "签认 {id} 记为“{given}”，而按其依据应为“{worked}”。",
    "sign-off {id} is given as “{given}”, and its evidence makes it “{worked}”.",
)
OTHER_GRADE = Text(
    "问题 {key} 的级别记为“{given}”，而按日志应为“{worked}”。",
    "finding {key} is given as {given}, and the log makes it {worked}.",
)
OTHER_ACKNOWLEDGEMENT = Text(
    "{key} 是否已确认知悉，所记与签认不符。",
    "the sign-offs do not bear out what is said of whether {key} was acknowledged.",
)
NO_RECORD = Text("缺少其验收记录。", "its record was left out.")

# True of the project, and no fault of the dossier
UNTOLD_NOTICE = Text(
    "日志中有一条提示，档案未列出。{notice}", "the log shows a notice that the dossier does not list. {notice}"
)
STALE_STAGE = Text(
    "“{stage}”的记录在签认之后有变动，其验收记录中已注明。",
    "the evidence of “{stage}” changed after it was signed, as its record shows.",
)
