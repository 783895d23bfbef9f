"""Likely names and words, which stand for the free text that a voice will be asked to say."""

from functools import cache
from itertools import accumulate
from random import Random

from huiyin.language.dialect import Dialect
from huiyin.text.surnames import COMMON_SURNAMES, GIVEN_NAMES

_EVERYDAY_WORDS = (
    "苹果 香蕉 葡萄 西瓜 草莓 芒果 柠檬 菠萝 樱桃 荔枝 土豆 黄瓜 白菜 萝卜 茄子 青椒 洋葱 大蒜 "
    "生姜 蘑菇 玉米 花生 核桃 红枣 牛奶 咖啡 绿茶 果汁 可乐 啤酒 豆浆 蜂蜜 面包 蛋糕 饼干 糖果 "
    "米饭 面条 饺子 馒头 烧卖 春卷 汤圆 稀饭 鸡蛋 猪肉 烤鸭 鲜虾 酱油 陈醋 食盐 火锅 套餐 早点 "
    "午饭 晚餐 夜宵 快递 包裹 订单 发票 收据 合同 证件 护照 签证 档案 报告 文件 信封 邮票 名片 "
    "手机 电脑 键盘 鼠标 屏幕 耳机 相机 音箱 冰箱 空调 风扇 台灯 插座 电池 软件 网络 密码 账户 "
    "短信 视频 图片 游戏 流量 宽带 衬衫 外套 裤子 裙子 毛衣 棉袜 皮鞋 帽子 围巾 手套 眼镜 背包 "
    "钱包 雨伞 钥匙 项链 牙刷 肥皂 毛巾 纸巾 枕头 床单 窗帘 沙发 书桌 椅子 衣柜 厨房 客厅 卧室 "
    "阳台 楼梯 门锁 水壶 茶杯 碗筷 剪刀 铅笔 橡皮 课本 杂志 词典 玩具 钢琴 足球 跑步 游泳 跳舞 "
    "医院 药房 诊所 感冒 头痛 咳嗽 体检 疫苗 挂号 内科 学校 教室 考试 作业 老师 同学 公司 工厂 "
    "仓库 部门 经理 员工 会议 培训 银行 存款 贷款 利息 保险 股票 基金 现金 余额 费用 价格 折扣 "
    "优惠 赠品 积分 退货 换货 维修 安装 预约 取消 确认 查询 投诉 超市 商场 酒店 宾馆 餐厅 公园 "
    "广场 剧院 车站 机场 码头 地铁 公交 汽车 轮船 飞机 高速 桥梁 隧道 街道 社区 城市 农村 郊区 "
    "北京 上海 广州 深圳 南京 杭州 武汉 成都 天津 西安 香港 澳门 台北 苏州 青岛 厦门 河南 湖北 "
    "山东 四川 云南 福建 浙江 辽宁 今天 明年 周末 假期 春节 秋季 冬天 夏日 温度 晴朗 阴雨 冰雪 "
    "森林 海洋 沙滩 草原 宠物 熊猫 金鱼 鲜花 玫瑰 树苗 颜色 蓝色 黑白 紫色 灰色 尺寸 型号 品牌 "
    "材料 质量 数目 地址 姓名 年龄 朋友 家庭 孩子 父母 兄弟 姐妹 男女 客户 会员 服务 消息 通知 "
    "新闻 故事 音乐 歌曲 电影 比赛 旅游 运动 健康 安全 环境 技术 科学 历史 法律 经济 政策 计划 "
    "任务 项目 问题 办法 结果 原因 开始 完成 等待 继续 暂停 准备 选择 更改 增加 减少 提醒 帮助 "
    "欢迎 感谢 注意 需要 希望 满意 方便 简单 特别 普通 正常 紧急 "
    "体重 中国 有人 过去 当然 打折 禁止 自己 说明 奇怪 道路 好处 调查 家长 无线 干部 观众 人口 "
    "坚强 母亲 得到 血压 转账 万一 消毒 公共 出发 月底 时间 讨论 从前 遥远 看法 直接 豪华 品种 "
    "功能 部分 阳光 国王 小区 散步 命令 三角 重新 朝阳 疑问 兴奋 风景 办事 尾号 位置 横幅 起点 "
    "困难 拉链 如果 主要 冲洗 答应 归还 出差 儿童 感觉 一切 开放 对面 破损 处理 热水 冠军 中断 "
    "回复 世界 下载 六月 谈话 追加 低价 夫妻 空闲 病房 距离 前后 采购 长度 龙虾 收入 老人 繁忙 "
    "批准 真假 水泥 试卷 精神 胜利 营养 米粉 居民 多少 黑板 趣味 陈旧 创新 失败 了解 节省 补充 "
    "反馈 店铺 收藏 深浅 生活 扫码 引导 专业 雷雨 旁边 竹子 许可 田野 各地 行走 未来 详细 系统 "
    "效率 寒冷 几乎 拖鞋 积累 招聘 更加 习惯 洗脸 抢购 辛苦 想法 表格 产品 危险 错误 熟悉 风俗 "
    "接受 压缩 班级 浪费 打印 特征 内容 状态 太阳 小组 香烟 轻松 局部 覆盖 申请 发展 挑选 终端 "
    "番茄 领取 旋转 总共 派送 二手 罚款 税务 样品 文章 百货 吹风 钻石 "
)
"""Words that a speaker knows at a glance, unlike many of a dictionary. They are model-written."""
_LONG_NAME_SHARE = 0.8
"""The share of people whose given name has two characters."""
_SURNAME_OFFSET, _GIVEN_NAME_OFFSET = 3, 25
"""A character is drawn with the weight 1 / (its rank + this). That gives 王 a share of 7%."""
_MOST_CHARACTERS = 2_500
"""How many of the commonest characters the likely words are made of."""


def likely_name(dialect: Dialect, chance: Random) -> str:
    """Return a random name, with each character about as often as real names have it."""
    surnames, given = _name_characters(dialect)
    length = 1 + (chance.random() < _LONG_NAME_SHARE)
    return "".join(
        chance.choices(surnames, cum_weights=_zipf(len(surnames), _SURNAME_OFFSET))
        + chance.choices(given, cum_weights=_zipf(len(given), _GIVEN_NAME_OFFSET), k=length)
    )


def name_book(dialect: Dialect) -> list[str]:
    """Return names that between them have every likely character, each beside others as common."""
    surnames, given = _name_characters(dialect)
    pairs = [first + second for first, second in zip(given[::2], given[1::2], strict=False)]
    count = max(len(surnames), len(pairs))
    return [
        surnames[n * len(surnames) // count] + pairs[n * len(pairs) // count] for n in range(count)
    ]


def everyday_words(dialect: Dialect) -> list[str]:
    return list(map(dialect.dictionary.in_usual_script, _EVERYDAY_WORDS.split()))


def likely_word(dialect: Dialect, chance: Random) -> str:
    """Return a dictionary's word of two characters. Those of common characters are more likely."""
    words, weights = _words(dialect)
    return dialect.dictionary.in_usual_script(chance.choices(words, cum_weights=weights)[0])


@cache
def _name_characters(dialect: Dialect) -> tuple[list[str], list[str]]:
    surnames, given = (
        list(map(dialect.dictionary.in_usual_script, dict.fromkeys(characters)))
        for characters in (COMMON_SURNAMES, GIVEN_NAMES)
    )
    return surnames, given


@cache
def _zipf(count: int, offset: int) -> list[float]:
    """Return the cumulative weights of `count` items by the Zipf-Mandelbrot law."""
    return list(accumulate(1 / (rank + offset) for rank in range(1, count + 1)))


@cache
def _words(dialect: Dialect) -> tuple[list[str], list[int]]:
    """Return simplified words, and their cumulative weights."""
    from pypinyin.constants import PHRASES_DICT

    uses = dict(dialect.dictionary.word_counts().most_common(_MOST_CHARACTERS))
    words = [word for word in PHRASES_DICT if len(word) == 2 and set(word) <= uses.keys()]
    return words, list(accumulate(min(map(uses.__getitem__, word)) for word in words))
