"""Replies as the people at a travel desk might type them. A model wrote the parts."""

from collections.abc import Iterator
from random import Random

_OPENINGS = "|||好的，|好的呢，|嗯，|您好，|哦，|查到了，|稍等哈，|亲，|没问题，|久等了，"
_CLOSINGS = (
    "。|。|。|哦。|呢！|，您看行吗？|，可以考虑一下。|，挺不错的。|，希望能帮到您。|，还有别的需要吗？"
    "|，您记一下。|，祝您玩得开心！|，别的就没有了。|，您觉得怎么样？"
)
KINDS = {
    "hotel": ("云栖 临江 望海 松风 悦庭 青禾 半山 南浦", "大酒店 商务酒店 宾馆 假日酒店 精品客栈"),
    "diner": ("老街 川香 湖畔 巷口 禾丰 渔家 食光 竹园", "火锅 烤鸭店 小馆 私房菜 茶餐厅"),
    "sight": ("青龙 落霞 翠屏 古渡 月湖 石门 望京 莲池", "公园 博物馆 古镇 风景区 美术馆"),
}
_WORDS = {
    "advise": "推荐您去|我建议去|可以试试|那就去|为您找到了|不妨看看|您可以选|我觉得可以去",
    "it": "它|这家|那里|这个地方|他家|那边",
    "is": "是|为|大概是|差不多|也就|在",
    "dish": "酸菜鱼|红烧肉|炸酱面|小笼包|烤羊排|麻婆豆腐|桂花糕|干锅花菜|葱油饼|糖醋里脊",
    "service": "免费停车|叫醒服务|健身房|接机服务|行李寄存|室内泳池|早餐|洗衣服务",
    "praise": "口碑很好|人气很旺|环境安静|交通方便|性价比高|老人孩子都喜欢|周末人比较多",
}
_CLAUSES = (
    "{advise}{hotel}|{advise}{diner}|{advise}{sight}|{hotel}符合您的要求|{diner}就很合适|{sight}{praise}"
    "|{it}的评分{is}{rating}分|评分{rating}|{it}{praise}|人均{is}{price}元|门票{price}块|一晚{is}{price}元"
    "|电话{is}{phone}|{it}的电话{phone}|能玩{hours}个小时|游玩时间{hours}-{more}小时|{it}有{service}"
    "|{it}不提供{service}|{service}是有的|招牌菜有{dish}和{dish}|{dish}一定要尝尝|附近有{sight}、{sight}"
    "|周边有{diner}、{diner}和{diner}|离{sight}不远|旁边就是{hotel}|{it}附近没有别的景点|没查到合适的"
)
_FAREWELLS = "不客气|不用谢|应该的|再见|很高兴为您服务|有需要随时找我"


def names_of(kind: str) -> list[str]:
    """Return the names of every hotel, diner or sight."""
    firsts, lasts = map(str.split, KINDS[kind])
    return [first + last for first in firsts for last in lasts]


def chats(chance: Random) -> Iterator[str]:
    """Yield replies without end. Most have up to three clauses, and few come twice."""

    def any_of(choices: str) -> str:
        return chance.choice(choices.split("|"))

    class Fillers(dict[str, object]):
        def __missing__(self, key: str) -> str:
            return chance.choice(names_of(key)) if key in KINDS else any_of(_WORDS[key])

    while True:
        values = Fillers(
            rating=chance.randint(35, 50) / 10,
            price=chance.randint(20, 900),
            phone=f"010-6{chance.randrange(10**7):07}",
            hours=chance.randint(1, 3),
            more=chance.randint(4, 6),
        )
        clauses = [any_of(_CLAUSES).format_map(values) for _ in range(chance.randint(1, 3))]
        middle = any_of(_FAREWELLS) if chance.random() < 0.1 else "，".join(clauses)
        yield any_of(_OPENINGS) + middle + any_of(_CLOSINGS)
