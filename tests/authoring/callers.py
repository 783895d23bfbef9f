"""Logs of a bank, a clinic, a courier and a phone company, whose callers are all made up."""

import re
from random import Random

from huiyin.language.characters import simplified, traditional

NAMES = {
    "cmn": "张伟 王秀英 李娜 高峰 于洋 欧阳娜娜 方圆 阿依古丽 周杰 向华强 马冬梅 张三 甄宓 黄一鸣",
    "yue": "陳大文 黃志強 李嘉欣 區少芬 歐陽震華 冼麗珍 何詠詩 陳李美玲 周星 林一峰 麥兜 關之琳",
}
LATIN = ["Peter Chan", "CHAN TAI MAN", "Mr Wong", "Siobhan Okafor"]
ADDRESSES = {
    "cmn": ["朝阳区建国路88号3单元502室", "阳光花园12栋1603", "杭州市西湖区文三路478号"],
    "yue": ["旺角彌敦道688號15樓B室", "沙田第一城32座18樓", "太古城翠湖苑7座12樓C室"],
}
LISTS = {
    "cmn": {
        "branch": ["陆家嘴", "徐家汇", "王府井", "中关村", "国贸"],
        "currency": ["美元", "韩元", "英镑", "卢布"],
        "clinic": ["康复科", "内科", "眼科", "皮肤科"],
        "status": ["已揽收", "运输中", "派送中"],
        "product": ["畅享套餐", "校园宽带", "家庭影院"],
    },
    "yue": {
        "branch": ["黃大仙", "何文田", "金鐘", "馬鞍山", "旺角"],
        "currency": ["美元", "韓圜", "英鎊", "人民幣"],
        "clinic": ["物理治療", "內科", "眼科", "耳鼻喉"],
        "status": ["已攬收", "運送途中", "等候派送"],
        "product": ["無限數據", "家居寬頻", "漫遊日費"],
    },
}
TEMPLATES = {
    ("bank", "cmn"): [
        "尊敬的{name}{title}，您尾号{tail}的账户余额为{balance}元。",
        "您已向{payee}转账{amount}元，收款卡号{card}。",
        "{name}，您的验证码是{otp}，5分钟内有效。",
        "账单已发送到{email}，如有疑问请致电95588。",
        "您的开户行是{branch}支行。",
        "今天{currency}的汇率已经更新。",
        "持卡人{latin}的卡片已寄出。",
    ],
    ("bank", "yue"): [
        "{name}{title}你好，你尾數{tail}嘅戶口結餘係{balance}蚊。",
        "已經過數俾{payee}，金額{amount}蚊。",
        "{latin}，你好，你嘅驗證碼係{otp}。",
        "月結單已經寄去{email}。",
        "請去{branch}分行辦理。",
        "今日{currency}嘅匯價已經更新。",
    ],
    ("clinic", "cmn"): [
        "请{name}到{clinic}就诊。",
        "请{masked}到{window}号窗口取药。",
        "已为{name}建档，出生日期{birthday}，身份证号{identity}。",
        "{name}的报告已经出来了。",
    ],
    ("clinic", "yue"): [
        "請{name}去{clinic}登記。",
        "{name}{title}，你嘅覆診編號係{order}。",
        "病人{masked}嘅報告已經準備好。",
    ],
    ("courier", "cmn"): [
        "您的快递{order}将送到{address}，请保持电话畅通。",
        "快递员{payee}正在派件，电话{phone}。",
        "包裹已由{name}签收，取件码{locker}。",
        "您的包裹目前{status}，请耐心等候。",
        "车牌{plate}的司机已到达，订单{reference}。",
    ],
    ("courier", "yue"): [
        "你嘅包裹{order}會送去{address}。",
        "收件人：{name}，電話{phone}。",
        "你嘅包裹而家{status}，請耐心等候。",
        "車牌{plate}嘅司機到咗。",
    ],
    ("telecom", "cmn"): [
        "{name}您好，号码{phone}本月话费{balance}元。",
        "您已成功办理{product}，下月生效。",
        "您的回拨号码是{spelled}。",
        "装机地址：{address}。",
    ],
    ("telecom", "yue"): [
        "{name}，你個號碼{phone}今期賬單係{balance}蚊。",
        "你已經成功申請{product}，下個月生效。",
        "我哋會打{spelled}搵你。",
    ],
}


def caller(number, lang, chance):
    """Return one caller's values, which are the same in all of that caller's lines."""

    def digits(count):
        return str(chance.randint(1, 9)) + "".join(chance.choices("123456789", k=count - 1))

    def person(number):
        given = chance.choices("志明淑芬家豪婉婷国栋晓岚昱彤鑫", k=2)
        made = chance.choice("陈李黄林王吴郭何梁曾余罗邝高叶") + "".join(given)
        known = NAMES[lang].split()
        return known[number] if number < len(known) else traditional(made) if is_hk else made

    is_hk = lang == "yue"
    name, phone = person(number), "9" + digits(7) if is_hk else "13" + digits(9)
    return {
        "name": name,
        "payee": person(number + 5),
        "masked": f"{name[0]}*{name[-1]}",
        "latin": LATIN[number % len(LATIN)],
        "address": ADDRESSES[lang][number % 3],
        "email": f"{chance.choice(['wei', 'tm.chan', 'lily_'])}{digits(3)}@example.com",
        "tail": digits(4),
        "card": "6222" + digits(12),
        "balance": f"{int(digits(5)):,}.{digits(2)}",
        "amount": digits(4),
        "otp": digits(6),
        "phone": phone,
        "spelled": "、".join(in_words(phone)),
        "birthday": f"19{digits(2)}年{chance.randint(1, 12)}月{chance.randint(1, 28)}日",
        "identity": digits(17) + "X",
        "order": "SF" + digits(10),
        "reference": "ord" + digits(6),
        "locker": f"{digits(1)}-{digits(1)}-{digits(4)}",
        "plate": f"KT{digits(4)}" if is_hk else f"沪A{digits(5)}",
    }


def caller_log(trade, lang, *, callers, lines, seed=0):
    """Return a log's lines, and the personal values in them. The first caller calls the most."""
    chance = Random(seed)
    people = [caller(number, lang, chance) for number in range(callers)]
    titles = [chance.choice(["先生", "小姐", "女士"]) for _ in people]
    log, secrets = [], set()
    for number in range(lines):
        template = TEMPLATES[trade, lang][number % len(TEMPLATES[trade, lang])]
        who = 0 if chance.random() < 0.3 else chance.randrange(callers)
        items = {name: chance.choice(words) for name, words in LISTS[lang].items()}
        log.append(
            template.format(**people[who], **items, title=titles[who], window=chance.randint(1, 9))
        )
        secrets |= {value for key, value in people[who].items() if f"{{{key}}}" in template}
    return log, secrets


def in_words(text):
    return text.translate(str.maketrans("0123456789", "零一二三四五六七八九"))


def leaks(secrets, text):
    """Return the secrets that a text has, in either script, and in digits or in their words."""

    def bare(text):
        return re.sub(r"[-,.、，点 ]", "", in_words(simplified(text)).replace("幺", "一").upper())

    text = bare(text)
    parts = {secret: re.findall("[\u4e00-\u9fff]{3,}(?=\\d)", secret) for secret in secrets}
    return {s for s in secrets if any(bare(each) in text for each in (s, *parts[s]))}
