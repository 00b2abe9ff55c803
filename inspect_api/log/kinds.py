"""The words for the kinds of record that `piles.wording` lacks, or has in another sense."""

from bilingual.text import Text
from sync.records import ARRIVAL, BOREHOLE

KINDS = {
    ARRIVAL: Text("文件送达", "arrival"),
    BOREHOLE: Text("勘探孔", "borehole"),
    "gauge": Text("落差与盘径关系表", "gauge"),
    "unreadable": Text("无法识别的记录", "unreadable"),
}
