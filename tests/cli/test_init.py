from support import acueducto, contents


def test_a_new_folder_is_checked_kindly_and_nothing_in_it_is_ever_replaced(tmp_path):
    folder = tmp_path / "aldea nueva" / "San José"
    assert acueducto("init", folder, "--language", "es").returncode == 0
    checked = acueducto("check", folder)
    assert checked.returncode == 0
    assert "aún está en blanco" in checked.stderr

    fresh = contents(folder)
    assert len(fresh) == 11
    (folder / "censo.xlsx").write_bytes(b"mine")
    (folder / "calles.xlsx").unlink()
    again = acueducto("init", folder, "--language", "es")
    assert (again.returncode, again.stdout.count("ya existía")) == (0, 10)
    assert contents(folder) == fresh | {"censo.xlsx": b"mine"}


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "taken").write_text("mine", encoding="utf-8")
    refused = acueducto("init", tmp_path / "taken")
    assert refused.returncode == 2
    assert "cannot be written" in refused.stderr
