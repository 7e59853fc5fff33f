from metis.base import home


def test_a_server_uses_its_memory(start_server, run_metis, translator, tmp_path, monkeypatch):
    own = tmp_path / "home"
    own.mkdir()
    (own / "built").symlink_to(home.built())
    monkeypatch.setenv("METIS_HOME", str(own))
    (tmp_path / "own.tsv").write_text("Quedan 3 días.\tOnly 3 days to go.\n", encoding="utf-8")
    assert not run_metis(
        "memory", "build", "own", "--pair", "es-en", tmp_path / "own.tsv"
    ).returncode
    with start_server("--memory", "own") as server:
        asked = {"q": "Quedan 12 días. Hola.", "source": "es", "target": "en"}
        answer = server.client.post("/translate", json=asked).json()
    assert answer["translatedText"] == f"Only 12 days to go. {translator.translate('Hola.')}"
