from g2pM import G2pM

from huiyin.language.mandarin.model import reading_probabilities


def test_the_network_gives_the_readings_of_its_own_package():
    text = "银行行长觉得这条路很长，还得重新调查重量。"
    ours = {
        index: max(probabilities, key=probabilities.get)
        for index, probabilities in reading_probabilities(text, range(len(text)))
    }
    theirs = G2pM()(text, char_split=True)
    assert len(ours) >= 10
    assert ours == {index: theirs[index] for index in ours}
